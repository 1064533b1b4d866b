//! How the built Convolver's cost follows the filters' length, and what silence costs.

use periphon_tests::host::Instance;

use super::clock::{self, median};
use super::workload::Workload;

pub fn run(hall: Workload, rounds: u16) {
    let long = Workload { taps: 10 * hall.taps, ..hall };
    let [mut short_one, mut long_one, mut silent_one] = [hall, long, hall]
        .map(|workload| workload.instance(&workload.state(&workload.responses())));
    let silence = vec![0.0; hall.inputs * hall.block];
    let rest = |instance: &mut Instance| {
        (0..hall.blocks_in_round()).for_each(|_| hall.play_block(instance, &silence));
    };
    // Fill the long filter, and let the third instance ring out.
    let rounds_to_fill = long.taps.div_ceil(hall.blocks_in_round() * hall.block);
    (0..rounds_to_fill).for_each(|_| long.play_round(&mut long_one));
    hall.play_round(&mut short_one);
    hall.play_round(&mut silent_one);
    rest(&mut silent_one);

    let round = |_| {
        let test_ui = |_| hall.host_block(&mut short_one, &silence);
        let host = clock::cpu(|| (0..hall.blocks_in_round()).for_each(test_ui));
        let short = clock::cpu(|| hall.play_round(&mut short_one)) - host;
        let longer = clock::cpu(|| long.play_round(&mut long_one)) - host;
        [longer / short, (clock::cpu(|| rest(&mut silent_one)) - host) / short]
    };
    let ratios: Vec<[f64; 2]> = (0..rounds).map(round).collect();
    let [longer, silent] = [0, 1].map(|index| median(ratios.iter().map(|round| round[index])));
    println!("Ten times the length costs {longer:.2} times as much.");
    println!("A silent instance costs {:.1}% of a playing one.", 100.0 * silent);
}
