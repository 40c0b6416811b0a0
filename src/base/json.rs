//! Just enough of JSON to walk a safetensors header, in place and without allocating.
//! `serde_json` is one of the command's crates, which the library alone does without.
//!
//! A mistake here costs only size, so it is lax where that is simpler: escapes stay as they are
//! written, and a value that is skipped is hardly checked. `None` means that it cannot go on.

pub struct Json<'a>(pub &'a [u8]);

impl<'a> Json<'a> {
    /// Calls `member` with each key of an object, to read or skip the value.
    pub fn object(
        &mut self,
        mut member: impl FnMut(&mut Self, &'a [u8]) -> Option<()>,
    ) -> Option<()> {
        self.list(*b"{}", |json| {
            let key = json.string()?;
            json.take(b':')?;
            member(json, key)
        })
    }

    /// Calls `each` with each number of an array of whole numbers.
    pub fn numbers(&mut self, mut each: impl FnMut(u64) -> Option<()>) -> Option<()> {
        self.list(*b"[]", |json| each(str::from_utf8(json.word()?).ok()?.parse().ok()?))
    }

    pub fn string(&mut self) -> Option<&'a [u8]> {
        self.take(b'"')?;
        let mut len = 0;
        while *self.0.get(len)? != b'"' {
            len += if self.0[len] == b'\\' { 2 } else { 1 };
        }
        Some(&self.0.split_off(..=len)?[..len])
    }

    /// Passes any value. It counts brackets, since recursion would let a header overflow the stack.
    pub fn skip(&mut self) -> Option<()> {
        let mut depth = 0usize;
        loop {
            match self.peek()? {
                b'"' => _ = self.string()?,
                mark @ (b'{' | b'[') => depth += self.take(mark).map(|()| 1)?,
                mark @ (b'}' | b']') if depth > 0 => depth -= self.take(mark).map(|()| 1)?,
                mark @ (b',' | b':') if depth > 0 => self.take(mark)?,
                _ => _ = self.word()?,
            }
            if depth == 0 {
                return Some(());
            }
        }
    }

    fn list(
        &mut self,
        [open, close]: [u8; 2],
        mut item: impl FnMut(&mut Self) -> Option<()>,
    ) -> Option<()> {
        self.take(open)?;
        if self.peek()? != close {
            item(self)?;
            while self.take(b',').is_some() {
                item(self)?;
            }
        }
        self.take(close)
    }

    /// A number, `true`, `false` or `null`.
    fn word(&mut self) -> Option<&'a [u8]> {
        self.peek()?;
        let is_part = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
        let len = self.0.iter().take_while(is_part).count();
        self.0.split_off(..len).filter(|word| !word.is_empty())
    }

    fn take(&mut self, mark: u8) -> Option<()> {
        (self.peek()? == mark).then(|| self.0 = &self.0[1..])
    }

    /// The next byte that is no white space.
    fn peek(&mut self) -> Option<u8> {
        self.0 = self.0.trim_ascii_start();
        self.0.first().copied()
    }
}
