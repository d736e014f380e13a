//! A folder in which to run studies, and their CSV files.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

pub struct Lab(tempfile::TempDir);

impl Lab {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn table(&self, name: &str) -> Table {
        Table::parse(&self.read(name))
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mulab"));
        command.args(arguments).current_dir(self.0.path());
        command
    }

    /// Checks the exit status and that either stream has the message, and returns the output.
    #[track_caller]
    pub fn expect(&self, status: i32, arguments: &[&str], message: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let has_message = stdout.contains(message) || stderr.contains(message);
        assert!(
            output.status.code() == Some(status) && has_message,
            "{arguments:?}: {}\n{stdout}{stderr}",
            output.status
        );
        stdout
    }
}

pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn parse(text: &str) -> Self {
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        let header = reader.headers().unwrap().iter().map(str::to_owned).collect();
        Self { header, rows: reader.deserialize().map(Result::unwrap).collect() }
    }

    pub fn text(&self) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        [&self.header]
            .into_iter()
            .chain(&self.rows)
            .for_each(|row| writer.write_record(row).unwrap());
        String::from_utf8(writer.into_inner().unwrap()).unwrap()
    }

    fn place(&self, column: &str) -> usize {
        self.header.iter().position(|name| name == column).unwrap()
    }

    pub fn column(&self, column: &str) -> Vec<&str> {
        self.rows.iter().map(|row| row[self.place(column)].as_str()).collect()
    }

    /// The rows with this value in a column.
    pub fn only(mut self, column: &str, value: &str) -> Self {
        let place = self.place(column);
        self.rows.retain(|row| row[place] == value);
        self
    }

    /// The cells of each row under some columns, whatever the order of the rows.
    pub fn sorted(&self, columns: &[&str]) -> Vec<Vec<String>> {
        let cells =
            |row: &Vec<String>| columns.iter().map(|name| row[self.place(name)].clone()).collect();
        let mut rows: Vec<Vec<String>> = self.rows.iter().map(cells).collect();
        rows.sort();
        rows
    }

    pub fn edit(&mut self, column: &str, change: impl Fn(&str) -> String) {
        let place = self.place(column);
        self.rows.iter_mut().for_each(|row| row[place] = change(&row[place]));
    }

    pub fn scale(&mut self, column: &str, factor: f64) {
        self.edit(column, |cell| {
            cell.parse().map_or(String::new(), |value: f64| format!("{:.6}", value * factor))
        });
    }
}
