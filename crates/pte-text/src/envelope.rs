//! The checked header that the binary formats share.

/// The magic number, the version, the body's length and checksum, and the header's own checksum.
const HEADER_BYTES: usize = 28;

/// A binary format's magic number and newest version.
#[derive(Clone, Copy, Debug)]
pub struct Envelope {
    /// The first bytes.
    pub magic: [u8; 8],
    /// The version that is written, and the newest that is read.
    pub version: u32,
}

/// Why an envelope does not open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The bytes end early.
    Truncated {
        /// Their length.
        found: u64,
        /// The length that the header gives, or else the header's own.
        expected: u64,
    },
    /// The bytes have changed since they were written, as this shows.
    Damaged(&'static str),
    /// The bytes are of this later version.
    NewerVersion(u32),
}

impl Envelope {
    /// A header, and then the body that `write` appends.
    pub fn seal(self, write: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
        let mut bytes = vec![0; HEADER_BYTES];
        write(&mut bytes);
        let (room, body) = bytes.split_at_mut(HEADER_BYTES);
        room.copy_from_slice(&self.header(body.len() as u64, crc32fast::hash(body)));
        bytes
    }

    /// How many of the first bytes differ from the magic number.
    pub fn mismatches(self, bytes: &[u8]) -> usize {
        bytes.iter().zip(self.magic).filter(|(a, b)| *a != b).count()
    }

    /// The version and the body. The header has its own checksum, so that damage is not taken for a
    /// cut or a newer version.
    pub fn open(self, bytes: &[u8]) -> Result<(u32, &[u8]), Fault> {
        let truncated = |body_length: u64| Fault::Truncated {
            found: bytes.len() as u64,
            expected: body_length.saturating_add(HEADER_BYTES as u64),
        };
        let (head, body) = bytes.split_first_chunk::<HEADER_BYTES>().ok_or(truncated(0))?;
        let [version, low, high, checksum] =
            [2, 3, 4, 5].map(|i| u32::from_le_bytes(head.as_chunks().0[i]));
        let length = u64::from(high) << 32 | u64::from(low);
        if head[..] != (Self { version, ..self }).header(length, checksum) || version == 0 {
            return Err(Fault::Damaged("its header does not match its checksum"));
        }
        match body.len() as u64 {
            _ if version > self.version => Err(Fault::NewerVersion(version)),
            found if found < length => Err(truncated(length)),
            found if found > length => Err(Fault::Damaged("it is longer than its header says")),
            _ if crc32fast::hash(body) == checksum => Ok((version, body)),
            _ => Err(Fault::Damaged("its contents do not match their checksum")),
        }
    }

    fn header(self, body_length: u64, body_checksum: u32) -> Vec<u8> {
        let words: [&[u8]; 4] = [
            &self.magic,
            &self.version.to_le_bytes(),
            &body_length.to_le_bytes(),
            &body_checksum.to_le_bytes(),
        ];
        let mut header = words.concat();
        header.extend(crc32fast::hash(&header).to_le_bytes());
        header
    }
}
