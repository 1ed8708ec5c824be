#![allow(missing_docs)]
pub struct Faired; pub struct Fairing;
