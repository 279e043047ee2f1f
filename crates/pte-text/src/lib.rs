//! Reads text files as people save them, and replaces files atomically.
