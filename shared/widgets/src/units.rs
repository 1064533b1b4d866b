//! How quantities are written.

/// With a true minus, and none before a zero.
pub fn number(value: f64, decimals: usize) -> String {
    let steps = 10f64.powi(decimals as i32);
    format!("{:.decimals$}", (value * steps).round() / steps + 0.0).replace('-', "−")
}

/// As [`number`], with a plus before what is above zero.
pub fn signed(value: f64, decimals: usize) -> String {
    let text = number(value, decimals);
    if value > 0.0 && text != number(0.0, decimals) { format!("+{text}") } else { text }
}

/// A level, such as "−3.0 dB".
pub fn decibels(db: f64, decimals: usize) -> String {
    format!("{} dB", number(db, decimals))
}

/// A gain, such as "+3.0 dB".
pub fn signed_decibels(db: f64) -> String {
    format!("{} dB", signed(db, 1))
}

/// Such as "31.5 Hz", "1.25 kHz" or "48 kHz".
pub fn hertz(hz: f64) -> String {
    match hz {
        ..100.0 => format!("{} Hz", (10.0 * hz).round() / 10.0),
        ..999.5 => format!("{hz:.0} Hz"),
        _ => format!("{} kHz", (hz / 10.0).round() / 100.0),
    }
}

/// Such as "2.50 ms", "80 ms", "9.5 s" or "2 min 05 s".
pub fn duration(seconds: f64) -> String {
    match seconds {
        ..0.01 => format!("{:.2} ms", 1e3 * seconds),
        ..0.9995 => format!("{:.0} ms", 1e3 * seconds),
        ..59.95 => format!("{} s", (10.0 * seconds).round() / 10.0),
        _ => format!("{} min {:02} s", (seconds.round() / 60.0).floor(), seconds.round() % 60.0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sign_is_a_true_minus_and_never_stands_before_a_zero() {
        assert_eq!(
            [-2.26, -0.04, 0.04, 2.26].map(|db| number(db, 1)),
            ["−2.3", "0.0", "0.0", "2.3"]
        );
        assert_eq!([-2.26, 0.04, 2.26].map(signed_decibels), ["−2.3 dB", "0.0 dB", "+2.3 dB"]);
    }

    #[test]
    fn a_quantity_that_rounds_up_takes_the_next_unit() {
        assert_eq!([31.5, 999.7, 22_050.0].map(hertz), ["31.5 Hz", "1 kHz", "22.05 kHz"]);
        let written = ["80 ms", "1 s", "1 min 00 s", "2 min 05 s"];
        assert_eq!([0.08, 0.9999, 59.99, 125.0].map(duration), written);
    }
}
