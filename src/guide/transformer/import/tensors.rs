//! The named arrays of a safetensors file.

use super::Floats;
use crate::{Error, Result};
use safetensors::{Dtype, SafeTensors, tensor::TensorView};
use std::{fmt::Display, fs, path::Path};

pub struct Tensors {
    name: String,
    bytes: Vec<u8>,
}

impl Tensors {
    pub fn read(path: &Path) -> Result<Self> {
        let bytes = fs::read(path).map_err(|cause| Error::io(path.display(), cause))?;
        Ok(Self {
            name: path.display().to_string(),
            bytes,
        })
    }

    fn error(&self, cause: impl Display) -> Error {
        Error::stored(&self.name, cause)
    }

    fn view(&self, name: &str) -> Result<TensorView<'_>> {
        let file = SafeTensors::deserialize(&self.bytes).map_err(|cause| {
            self.error(format!("the weights are damaged or cut short: {cause}"))
        })?;
        file.tensor(name)
            .map_err(|_| self.error(format!("there are no weights `{name}`")))
    }

    pub fn shape(&self, name: &str) -> Result<[usize; 2]> {
        self.view(name)?
            .shape()
            .try_into()
            .map_err(|_| self.error(format!("`{name}` is not a matrix")))
    }

    pub fn get(&self, name: &str, shape: &[usize]) -> Result<Vec<f32>> {
        let view = self.view(name)?;
        if (view.dtype(), view.shape()) != (Dtype::F32, shape) {
            let (kind, found) = (view.dtype(), view.shape());
            return Err(self.error(format!(
                "`{name}` should be F32 of shape {shape:?}, and is {kind:?} of shape {found:?}"
            )));
        }
        let values = Vec::from_iter(
            view.data()
                .as_chunks()
                .0
                .iter()
                .map(|&bytes| f32::from_le_bytes(bytes)),
        );
        if values.iter().all(|value| value.is_finite()) {
            Ok(values)
        } else {
            Err(self.error(format!("`{name}` holds numbers that are not finite")))
        }
    }

    pub fn linear(&self, name: &str, inputs: usize, outputs: usize) -> Result<Floats> {
        let weights = self.get(&format!("{name}.weight"), &[outputs, inputs])?;
        Ok((weights, self.get(&format!("{name}.bias"), &[outputs])?))
    }

    /// The gains, then the biases. BERT's first files have other names for them.
    pub fn norm(&self, name: &str, width: usize) -> Result<Vec<f32>> {
        let part = |part| self.get(&format!("{name}.LayerNorm.{part}"), &[width]);
        let either = |new, old| part(new).or_else(|error| part(old).or(Err(error)));
        Ok([either("weight", "gamma")?, either("bias", "beta")?].concat())
    }
}
