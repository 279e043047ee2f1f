//! One table in every way that people save it, and the files and rows that are refused.

use std::io::{self, Read};

use pte_text::{MAX_COLUMNS, RowError, RowFault, TableReader, TextError, read_text};

const CLEAN: &str = "tau,e,Y_air\n0.5,-12.5,1\n2.125,1e-120,0.25\n";
const VALUES: [[f64; 3]; 2] = [[0.5, -12.5, 1.0], [2.125, 1e-120, 0.25]];

type Rows = Vec<Result<[f64; 3], RowError>>;

fn is_expected(name: &str) -> bool {
    let name = name.to_lowercase();
    name == "tau" || name == "e" || name.starts_with("y_")
}

fn read(source: impl Read) -> Result<Rows, TextError> {
    let mut table = TableReader::new(source, is_expected)?;
    let [tau, e, air] = ["tau", "e", "Y_air"].map(|name| {
        let mut columns = table.columns().iter();
        let found = columns.position(|column| column.eq_ignore_ascii_case(name));
        found.unwrap_or_else(|| panic!("no {name} in {:?}", table.columns()))
    });
    let mut rows = Vec::new();
    while let Some(row) = table.next_row()? {
        rows.push((|| Ok([row.number(tau)?, row.number(e)?, row.number(air)?]))());
    }
    Ok(rows)
}

/// Hands out a byte at a time, so that every boundary falls between two reads.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(1).read(room)
    }
}

#[track_caller]
fn assert_clean(file: impl AsRef<[u8]>) {
    let file = file.as_ref();
    let shown = String::from_utf8_lossy(file);
    assert_eq!(read(file).expect(&shown), VALUES.map(Ok), "{shown}");
    assert_eq!(read(Trickle(file)).unwrap(), VALUES.map(Ok), "{shown}");
}

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

fn error_of(file: impl AsRef<[u8]>) -> String {
    read(file.as_ref()).unwrap_err().to_string()
}

#[test]
fn encodings_and_line_ends() {
    for end in ["\n", "\r\n", "\r"] {
        let text = format!("Größe 𝒫 {}\n{CLEAN}", "x".repeat(600)).replace('\n', end);
        for text in [format!("\u{feff}{text}"), text.trim_end().to_owned(), text] {
            assert_clean(&text);
            assert_clean(utf16(&text, u16::to_le_bytes));
            assert_clean(utf16(&text, u16::to_be_bytes));
        }
    }
    assert_clean(format!("\u{feff}{CLEAN}\x1a"));
    assert_clean([b"Gr\xf6\xdfe in cm\xb3/g\n", CLEAN.as_bytes()].concat());
}

#[test]
fn whole_files_are_decoded() {
    let text = "# cm³\nunits = \"si\"\n";
    let windows = utf16(&format!("\u{feff}{text}").replace('\n', "\r\n"), u16::to_le_bytes);
    assert_eq!(read_text(&windows[..]).unwrap(), text);
    assert_eq!(read_text(&b"# cm\xb3\runits = \"si\""[..]).unwrap(), text);
}

#[test]
fn separators_and_decimal_commas() {
    for separator in ["\t", ";", " ", "   ", " \t ", ", ", " ; "] {
        let text = CLEAN.replace(',', separator);
        assert_clean(&text);
        assert_clean(text.replace('\n', &format!("{separator}\n")));
        if !separator.contains(',') {
            assert_clean(text.replace('.', ","));
        }
    }
    assert_clean(format!("sep=|\n{}", CLEAN.replace(',', "|")));
    assert_clean(format!("\"SEP=;\"\n{}", CLEAN.replace(',', ";")));
    assert_clean("tau,e,Y_air\n\"0,5\",\"-12,5\",1\n\"2,125\",1e-120,\"0,25\"\n");
    assert_clean("tau,e,Y_air\n0.5,-12.5,1,\n2.125,1e-120,0.25,\n");
}

#[test]
fn fortran_output() {
    assert_clean("   TAU    E   Y_AIR\n 5.0D-01 -1.25d+01 1.\n 0.2125E+01  0.1-119  .25\n");
}

#[test]
fn quotes_and_other_columns() {
    assert_clean(
        "\"note\", \" Y_air \",\"e\",tau\n\"a, \"\"b\"\" # c\",1,-12.5,\"0.5\"\nrun #2,0.25,1e-120,2.125\n",
    );
    assert_clean(",tau,e,Y_air\n0,0.5,-12.5,1\n1,2.125,1e-120,0.25\n");
    assert_clean("x [cm] tau e Y_air\n0 0.5 -12.5 1\n1 2.125 1e-120 0.25\n");
    assert_clean("tau,e,Y_air,a,b,c,d\n0.5,-12.5,1,w,x,y,z\n2.125,1e-120,0.25,,,,\n");
}

#[test]
fn a_quoted_note_may_hold_line_breaks() {
    let text = "tau,note,e,Y_air\n0.5,\"a\n\n# b, c\",-12.5,1\n2.125,\"d\ne\",1e-120,0.25";
    for end in ["\n", "\r\n", "\r"] {
        assert_clean(text.replace('\n', end));
        let rows = read(format!("{text}\nx\n").replace('\n', end).as_bytes()).unwrap();
        assert_eq!(rows[2].as_ref().unwrap_err().line, 7);
    }
    let long = format!("{text}{}", text["tau,note,e,Y_air".len()..].repeat(9999));
    assert_eq!(read(long.as_bytes()).unwrap(), vec![VALUES.map(Ok); 10_000].concat());
}

#[test]
fn numpy_headers() {
    let rows = CLEAN.split_once('\n').unwrap().1;
    for header in ["# tau,e,Y_air", "#tau e Y_air", "# Run 5\n# tau, e, Y_air\n# e is shifted"] {
        assert_clean(format!("{header}\n{rows}"));
        assert_clean(format!("{header}\n{}", rows.replace(',', " ")));
        assert_clean(format!("tau and e\n{header}\n{rows}"));
    }
}

#[test]
fn titles_comments_and_empty_rows() {
    for top in [
        "Cells by tau and e\n\n",
        "Exported,2024-01-02,\nRows,2,\n,,\n",
        "# e,tau,Y_air\n",
        "tau,5\n100 200\n",
        "```csv\n",
    ] {
        assert_clean(format!("{top}{CLEAN}"));
    }
    for filler in ["", "  ", ",,", "\"\",\"\",\"\"", "# 1,2,3", "#####", "% a", "! b", "// c"] {
        assert_clean(CLEAN.replace('\n', &format!("\n{filler}\n")));
    }
    assert_clean(CLEAN.replace('\n', " # a, b\n"));
}

#[test]
fn a_bad_row_keeps_its_place() {
    for (row, message) in [
        ("1,2", "only 2 of the header's 3 fields"),
        ("1,5,2,1", "4 fields where the header has 3"),
        ("1,5,2,", "4 fields where the header has 3"),
        ("1,,1", "column `e` is empty"),
        ("1,2 K,1", "`2 K` in column `e` is not a number"),
        ("#DIV/0!,2,1", "`#DIV/0!` in column `tau` is not a number"),
        ("#N/A,#N/A,#N/A", "`#N/A` in column `tau` is not a number"),
        ("1, 2, #N/A", "`#N/A` in column `Y_air` is not a number"),
        ("1,\"2,1", "a quoted field is not closed"),
        ("1,\"2\"5,1", "a quoted field is not closed"),
        ("1,\"1,234\",1", "`1,234` in column `e` is ambiguous"),
        ("1,\"1,234.5\",1", "`1,234.5` in column `e` is not a number"),
    ] {
        let rows = read(CLEAN.replace("\n2", &format!("\r\n{row}\r\n2")).as_bytes()).unwrap();
        assert_eq!([rows[0].clone(), rows[2].clone()], VALUES.map(Ok), "{row}");
        let error = rows[1].as_ref().unwrap_err().to_string();
        assert!(error.starts_with(&format!("line 3: {message}")), "{error}");
    }
    let rows = read(CLEAN.replace("\n0", "\nx,y\n0").as_bytes()).unwrap();
    assert_eq!((rows.len(), rows[0].as_ref().unwrap_err().line), (3, 2));
}

#[test]
fn a_mark_that_may_group_thousands_needs_evidence() {
    let first = |rows: &str| read(format!("tau;e;Y_air\n{rows}").as_bytes()).unwrap().remove(0);
    assert_eq!(first("1,234;2;1\n0,5;2;1"), Ok([1.234, 2.0, 1.0]));
    assert_eq!(first("1.234;2;1\n0.5;2;1"), Ok([1.234, 2.0, 1.0]));
    for rows in ["1,234;2;1", "1.234;2;1", "1.234;2,5;1", "1,234;2.5;1", "1,234;2.5;0,5"] {
        let fault = first(rows).unwrap_err().fault;
        assert!(matches!(fault, RowFault::AmbiguousNumber { .. }), "{rows}");
    }
}

#[test]
fn joined_files_must_share_their_header() {
    for mark in ["", "# "] {
        let twice = format!("{mark}{CLEAN}{mark}{CLEAN}");
        assert_eq!(read(twice.as_bytes()).unwrap().len(), 4);
        let error = error_of(format!("{mark}{CLEAN}{mark}e,tau,Y_air\n1,2,1\n"));
        assert!(error.starts_with("line 4: a second header"), "{error}");
    }
}

#[test]
fn unreadable_files_are_refused_by_cause() {
    assert_eq!(error_of(" \n"), "the file is empty");
    assert!(error_of("1,2,3\n").contains("no header"));
    assert!(error_of("tau,e,e,Y_air\n").contains("two columns named `e`"));
    assert!(error_of(format!("1,2,1\n{CLEAN}")).starts_with("line 1: a row of numbers above"));
    assert!(error_of(b"PK\x03\x04").contains("workbook"));
    assert!(error_of([0, 0, 1, 2, 3]).contains("binary"));
    assert_eq!(read(&b"tau,e,Y_air"[..]).unwrap(), []);
}

#[test]
fn limits_end_endless_input() {
    let endless_line = CLEAN.as_bytes().chain(io::repeat(b'1'));
    assert!(matches!(read(endless_line), Err(TextError::LineTooLong { line: 4 })));
    assert!(matches!(read(io::repeat(b'\n')), Err(TextError::NoHeader { .. })));
    assert!(matches!(read_text(io::repeat(b'\n')), Err(TextError::TooLarge)));
    let wide = format!("tau,e,Y_air{}\n", ",x".repeat(MAX_COLUMNS));
    assert!(matches!(read(wide.as_bytes()), Err(TextError::TooManyColumns { line: 1 })));
}

#[test]
fn every_digit_survives_a_long_file() {
    let row = |i: u32| [1.0 / f64::from(i), -f64::from(i).sqrt(), f64::from(i)];
    let mut text = String::from("tau,e,Y_air\r\n");
    for [tau, e, y] in (1..20_000).map(row) {
        text += &format!("{tau},{e:e},{y}\r\n");
    }
    let expected: Rows = (1..20_000).map(row).map(Ok).collect();
    assert_eq!(read(text.as_bytes()).unwrap(), expected);
    assert_eq!(read(&utf16(&text, u16::to_le_bytes)[..]).unwrap(), expected);
}
