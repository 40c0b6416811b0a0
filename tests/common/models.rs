//! Small safetensors files.

/// A tensor's name and bytes. Its shape is their number.
pub type Tensor<'a> = (&'a str, &'a [u8]);

/// A file of these tensors in this order, whose header also holds `note`.
pub fn model(note: &str, tensors: &[Tensor]) -> Vec<u8> {
    let (mut header, mut data) = (format!(r#"{{"__metadata__":{{"note":"{note}"}}"#), Vec::new());
    for (name, bytes) in tensors {
        let (start, end, count) = (data.len(), data.len() + bytes.len(), bytes.len() / 4);
        header += &format!(
            r#","{name}":{{"dtype":"F32","shape":[{count}],"data_offsets":[{start},{end}]}}"#
        );
        data.extend_from_slice(bytes);
    }
    with_header(&(header + "}"), &data)
}

pub fn with_header(json: &str, data: &[u8]) -> Vec<u8> {
    [&(json.len() as u64).to_le_bytes(), json.as_bytes(), data].concat()
}
