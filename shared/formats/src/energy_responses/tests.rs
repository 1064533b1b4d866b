use periphon_rooms::shoebox::Shoebox;

use super::*;

const HEADER: &str = "time,x,y,z,31.5,63,125,250,500,1000,2000,4000,8000,16000";
const ROW: &str = "0.25,0,2,0,1,1,1,1,0.5,1,1,1,1,1";

fn with_file<T>(text: &str, read: fn(&Path) -> Result<T>) -> Result<T> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("room.csv");
    std::fs::write(&path, text).unwrap();
    read(&path)
}

fn echogram(times: &[f64]) -> Result<Echogram> {
    let rows: String = times.iter().map(|time| format!("{time}{}\n", ",1".repeat(BANDS))).collect();
    with_file(&format!("time,{}\n{rows}", OCTAVES.join(",")), read_echogram)
}

#[test]
fn a_table_means_the_same_however_a_spreadsheet_saved_it() {
    let plain = format!("{HEADER}\n{ROW}\n");
    let mut energies = [1.0; BANDS];
    energies[4] = 0.5;
    for text in [
        plain.clone(),
        format!("Hall, time, seat 3\n\n{}\r\n\r\n,,,\n# direct\n{ROW},\n", HEADER.to_uppercase()),
        format!("sep=;\n{}", plain.replace(',', ";").replace('.', ",")),
        plain.replace(',', "\t").replace("time", "Time (s)").replace("16000", "16 kHz"),
        format!("note,{HEADER}\n\"wall, left\",{}", ROW.replace("0.5", "\"0,5\"")),
    ] {
        let expected = Arrival { time: 0.25, direction: Direction::LEFT, energies };
        assert_eq!(with_file(&text, read_arrivals), Ok(vec![expected]), "{text}");
    }
}

#[test]
fn a_malformed_row_is_named_by_line_and_column() {
    for (row, cause) in [
        (ROW.replace("0.5", "loud"), "column 500 holds \"loud\""),
        (ROW.replace("0.5", "NaN"), "column 500 holds \"NaN\""),
        (ROW.replace("0.5", "-6"), "column 500 holds -6.0"),
        (ROW.replace("0.25", "1e9"), "column time holds"),
        (ROW.replace(",2,", ",0,"), "columns x, y and z"),
        (ROW.replace("0.5", "0,5"), "there are more cells"),
        (ROW[..ROW.len() - 2].into(), "column 16000 holds nothing"),
    ] {
        let error = with_file(&format!("{HEADER}\n{ROW}\n\n{row}"), read_arrivals).unwrap_err();
        assert!(error.brief().starts_with(&format!("room.csv, line 4: {cause}")), "{error}");
    }
    let error = with_file(&HEADER.replace(",63", ""), read_arrivals).unwrap_err();
    assert!(error.brief().contains("line 1: there is no column 63"), "{error}");
}

#[test]
fn an_echogram_may_have_rounded_times_but_no_gap() {
    let rounded = echogram(&[0.1, 0.1033, 0.1067, 0.11]).unwrap();
    assert!(rounded.start == 0.1 && (rounded.step - 0.01 / 3.0).abs() < 1e-12);
    assert_eq!(echogram(&[0.0, 0.01, 0.02, 0.04, 0.05]).unwrap_err().line(), Some(5));
    assert_eq!(echogram(&[0.02, 0.01, 0.0]).unwrap_err().line(), Some(3));
    assert!(echogram(&[0.0]).is_err());
}

#[test]
fn a_written_history_reads_back() {
    let energy_response = Shoebox::default().energy_response(0).unwrap();
    let (folder, tail) = (tempfile::tempdir().unwrap(), energy_response.echogram.unwrap());
    let path = folder.path().join("room.csv");
    write_echogram(&path, &tail).unwrap();
    let read = read_echogram(&path).unwrap();
    assert!(read.slots == tail.slots && (read.end() - tail.end()).abs() < 1e-12);
    write_arrivals(&path, &energy_response.arrivals).unwrap();
    let read = read_arrivals(&path).unwrap();
    assert_eq!(read.len(), energy_response.arrivals.len());
    for (read, written) in read.iter().zip(&energy_response.arrivals) {
        assert_eq!((read.time, read.energies), (written.time, written.energies));
        assert!(read.direction.angle_to(written.direction) < 1e-4);
    }
}
