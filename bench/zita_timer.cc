// Times zita-convolver for `cargo xtask bench`. It is a program of its own, so that nothing under
// the GPL is linked into Periphon.
//
//     zita_timer INPUTS OUTPUTS TAPS BLOCK scalar|vector
//
// For each count of blocks read from standard input, it plays that many and prints the CPU seconds
// that all its threads took.

#include <zita-convolver.h>

#include <algorithm>
#include <chrono>
#include <ctime>
#include <iostream>
#include <random>
#include <string>
#include <thread>
#include <vector>

namespace {

std::vector<float> noise(std::size_t length) {
    static std::minstd_rand generator;
    std::uniform_real_distribution<float> uniform(-0.5f, 0.5f);
    std::vector<float> samples(length);
    for (float& sample : samples) sample = uniform(generator);
    return samples;
}

double cpu_seconds() {
    timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return now.tv_sec + 1e-9 * now.tv_nsec;
}

int refuse(const char* reason) {
    std::cerr << "zita_timer: " << reason << '\n';
    return 1;
}

}  // namespace

int main(int count, char** arguments) {
    if (count != 6) return refuse("expected INPUTS OUTPUTS TAPS BLOCK scalar|vector");
    const int inputs = std::stoi(arguments[1]), outputs = std::stoi(arguments[2]);
    const int taps = std::stoi(arguments[3]), block = std::stoi(arguments[4]);
    const bool vectorised = std::string(arguments[5]) == "vector";

    Convproc convolver;
    convolver.set_options(Convproc::OPT_FFTW_MEASURE | (vectorised ? Convproc::OPT_VECTOR_MODE : 0));
    // A first partition as long as the block gives no latency, like the plugin.
    if (convolver.configure(inputs, outputs, taps, block, block, Convproc::MAXPART, 1.0f) != 0)
        return refuse("the matrix was refused");
    for (int cell = 0; cell < inputs * outputs; ++cell) {
        std::vector<float> filter = noise(taps);
        if (convolver.impdata_create(cell / outputs, cell % outputs, 1, filter.data(), 0, taps) != 0)
            return refuse("a filter was refused");
    }
    if (convolver.start_process(0, SCHED_OTHER) != 0) return refuse("the threads did not start");
    // Until a level's thread is running, its work is done in the caller's.
    std::this_thread::sleep_for(std::chrono::milliseconds(200));

    const std::vector<float> source = noise(inputs * block);
    for (long blocks; std::cin >> blocks;) {
        const double start = cpu_seconds();
        while (blocks-- > 0) {
            for (int input = 0; input < inputs; ++input)
                std::copy_n(&source[input * block], block, convolver.inpdata(input));
            convolver.process(/* wait for the threads */ true);
        }
        std::cout << cpu_seconds() - start << std::endl;
    }
    convolver.stop_process();
}
