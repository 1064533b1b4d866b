//! The messages of Open Sound Control 1.0, as far as they hold numbers. Nothing is allocated.

/// Bundles within bundles are opened to this depth.
const DEEPEST: usize = 8;
const MOST_NUMBERS: usize = 8;

/// Gives `take` the address and the numbers of each message. Whatever is malformed is passed over.
pub(crate) fn messages(packet: &[u8], take: &mut impl FnMut(&str, &[f64])) {
    element(packet, DEEPEST, take);
}

fn element(mut bytes: &[u8], depth: usize, take: &mut impl FnMut(&str, &[f64])) -> Option<()> {
    let address = string(&mut bytes)?;
    if address == "#bundle" {
        let _time_tag = fixed::<8>(&mut bytes)?;
        loop {
            let size = u32::from_be_bytes(fixed(&mut bytes)?);
            element(bytes.split_off(..size as usize)?, depth.checked_sub(1)?, take);
        }
    }
    let (tags, mut numbers) = (string(&mut bytes)?.strip_prefix(',')?, [0.0; MOST_NUMBERS]);
    for (index, tag) in tags.bytes().enumerate() {
        let number = match tag {
            b'f' => f32::from_be_bytes(fixed(&mut bytes)?).into(),
            b'i' => i32::from_be_bytes(fixed(&mut bytes)?).into(),
            b'd' => f64::from_be_bytes(fixed(&mut bytes)?),
            _ => return None,
        };
        *numbers.get_mut(index)? = Some(number).filter(|it: &f64| it.is_finite())?;
    }
    take(address, &numbers[..tags.len()]);
    Some(())
}

/// Text that ends in a zero, and is padded to four bytes.
fn string<'a>(bytes: &mut &'a [u8]) -> Option<&'a str> {
    let length = bytes.iter().position(|&byte| byte == 0)?;
    str::from_utf8(&bytes.split_off(..(length + 1).next_multiple_of(4))?[..length]).ok()
}

fn fixed<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    bytes.split_off(..N)?.try_into().ok()
}
