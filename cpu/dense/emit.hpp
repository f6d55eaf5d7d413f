#pragma once

#include "common/intervals/sink.hpp"
#include "cpu/dense/reconstruction.hpp"

namespace sumset::detail {

/// Sends the terms of a staircase on in the monomial order. Places are codes if `boxed`, and else cells.
void emit_cells(const DenseTask& task, bool boxed, const CellReader& reader, Sequencer& sequencer);

inline void emit_images(const DenseTask& task, const Images& images, bool boxed, Sequencer& sequencer) {
  emit_cells(task, boxed, read_images(images, task.format), sequencer);
}

}  // namespace sumset::detail
