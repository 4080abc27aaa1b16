//! The four 8-bit products of an encoder's block, by each library, with its weights packed ahead.

#[allow(dead_code, unexpected_cfgs, unused_imports, unused_macros)]
#[path = "../../../src/guide/kernels/mod.rs"]
mod kernels;

use std::time::Instant;

const ROWS: usize = 120;
/// Inputs and outputs.
const SHAPES: [(usize, usize); 4] = [(384, 1152), (384, 384), (384, 1536), (1536, 384)];
const ROUNDS: usize = 100;

type Product = Box<dyn FnMut()>;
type Prepare = fn(usize, usize) -> Product;

fn lexhead<const FITS_I16: bool>(depth: usize, width: usize) -> Product {
    let cpu = kernels::Instructions::default();
    let (inputs, weights) = (vec![1; ROWS * depth], vec![1; depth * width]);
    let mut sums = vec![0; ROWS * width];
    let runs = kernels::Runs::fitting_i16(depth, width);
    Box::new(move || {
        if FITS_I16 {
            cpu.multiply_in_runs(&inputs, depth, &weights, &runs, &mut sums)
        } else {
            cpu.multiply_bytes(&inputs, depth, &weights, &mut sums)
        }
    })
}

/// Nothing but the multiplications of a product, on registers.
fn limit(depth: usize, width: usize) -> Product {
    assert!(is_x86_feature_detected!("avx2"));
    let rounds = ROWS * depth * width / (32 * 8);
    Box::new(move || {
        for _ in 0..rounds {
            // SAFETY: the processor has the instruction, which changes only the named register.
            unsafe {
                std::arch::asm!(".rept 8", "vpmaddubsw ymm1, ymm0, ymm0", ".endr", out("xmm1") _);
            }
        }
    })
}

/// As a small guide's weights nearly all do, these allow long runs.
fn small_guide(depth: usize, width: usize) -> Product {
    let cpu = kernels::Instructions::default();
    let (inputs, weights) = (vec![1; ROWS * depth], vec![1; depth * width]);
    let (runs, mut sums) = (kernels::Runs::new(&weights, depth), vec![0; ROWS * width]);
    Box::new(move || cpu.multiply_in_runs(&inputs, depth, &weights, &runs, &mut sums))
}

fn rten(depth: usize, width: usize) -> Product {
    use rten_gemm::{GemmExecutor, GemmInputA, GemmInputB};
    use rten_tensor::{NdTensor, prelude::*};
    let gemm = GemmExecutor::<u8, i8, i32>::default();
    let weights = gemm.prepack_b(NdTensor::full([depth, width], 1).view());
    let (inputs, mut sums) = (NdTensor::full([ROWS, depth], 1), vec![0; ROWS * width]);
    Box::new(move || {
        let (left, right) = (
            GemmInputA::Unpacked(inputs.view()),
            GemmInputB::Packed(&weights),
        );
        gemm.gemm(&mut sums, left, right, Default::default())
            .unwrap();
    })
}

fn tract(depth: usize, width: usize) -> Product {
    use tract_data::prelude::{DatumType, Tensor};
    use tract_linalg::mmm::{AsInputValue::Borrowed, FusedSpec, MmmDispatch};
    let kernel = MmmDispatch::native()
        .preferred_kernel(DatumType::I32, Some(width), Some(depth), Some(ROWS))
        .unwrap();
    let mut kinds = kernel.packings().iter().map(|it| it.0.precursor().as_dt());
    let packing = kinds.position(|it| it == Some(DatumType::I8)).unwrap();
    let [weights, inputs] = [width, ROWS].map(|rows| Tensor::zero::<i8>(&[rows, depth]).unwrap());
    let weights = kernel.packings()[packing]
        .0
        .prepare_one(&weights, 1, 0)
        .unwrap();
    let mut sums = Tensor::zero::<i32>(&[width, ROWS]).unwrap();
    Box::new(move || {
        let inputs = kernel.packings()[packing]
            .1
            .prepare_one(&inputs, 1, 0)
            .unwrap();
        let (a, b) = (Borrowed(&*weights), Borrowed(&*inputs));
        // SAFETY: the tensors have the sizes and types that the kernel was chosen for.
        unsafe {
            let store =
                FusedSpec::Store(kernel.c_view(Some(0), Some(1)).wrap(&mut sums.view_mut()));
            kernel
                .run(
                    width,
                    ROWS,
                    &[FusedSpec::AddMatMul { a, b, packing }, store],
                )
                .unwrap();
        }
    })
}

fn candle(depth: usize, width: usize) -> Product {
    use candle_core::{DType, Device, Module, Tensor, quantized::*};
    let ones = |rows| Tensor::ones((rows, depth), DType::F32, &Device::Cpu).unwrap();
    let weights = QTensor::quantize(&ones(width), GgmlDType::Q8_0).unwrap();
    let (weights, inputs) = (QMatMul::from_qtensor(weights).unwrap(), ones(ROWS));
    Box::new(move || drop(weights.forward(&inputs).unwrap()))
}

fn main() {
    let libraries: [(&str, Prepare); _] = [
        ("the processor's limit with AVX2", limit),
        ("lexhead, a small guide's runs", small_guide),
        ("lexhead, an encoder's weights", lexhead::<true>),
        ("lexhead, any weights", lexhead::<false>),
        ("rten-gemm", rten),
        ("tract-linalg", tract),
        ("candle, Q8_0", candle),
    ];
    let mut blocks = libraries.map(|(_, prepare)| SHAPES.map(|it| prepare(it.0, it.1)));
    let mut quickest = libraries.map(|_| f64::MAX);
    // They take turns, so that a slow spell of the machine falls on all of them.
    for _ in 0..ROUNDS {
        for (block, quickest) in blocks.iter_mut().zip(&mut quickest) {
            let start = Instant::now();
            block.iter_mut().for_each(|product| product());
            *quickest = quickest.min(start.elapsed().as_secs_f64());
        }
    }
    let work = ROWS * SHAPES.iter().map(|it| it.0 * it.1).sum::<usize>();
    println!("| Library | Thousand million multiplications a second |\n|---|---|");
    for ((name, _), seconds) in libraries.iter().zip(quickest) {
        println!("| {name} | {:.0} |", work as f64 / seconds / 1e9);
    }
}
