// The steps of a grid along its lines; a part of generic.hpp. Lines of about one length are copied side by side into a
// batch, whose elements are `kBatchLanes` words, and go through a transform together.

/// Between monomials and the Newton basis. With f = low + x^half high, f = (low + w high) + (x^half - w) high, and the
/// two parts go on with the points of the two halves. So this is a transform that leaves out every difference.
template <bool Forward>
void newton_levels(const Field k, u64* data, const u64* roots, size_t length) {
  const unsigned levels = bit_length(length - 1);
  const size_t words = length * kBatchLanes;
  for (unsigned level = 0; level < levels; ++level) {
    const size_t half = kBatchLanes << (Forward ? levels - 1 - level : level);
    for (size_t start = 0, index = 0; start + half < words; start += 2 * half, ++index)
      fold<Forward>(k, data + start, {2 * half, index, roots}, std::min(half, words - start - half));
  }
}

/// `used` elements are there, and `length` are wanted. A step from values leaves them too large by `bit_ceil(length)`.
inline void transform_batch(const Field& k, const RootTable& roots, LineStep step, u64* batch, size_t used,
                            size_t length) {
  const TransformBlock all{std::bit_ceil(length) * kBatchLanes, 0, roots.words};
  if (step == LineStep::from_newton || step == LineStep::newton_to_values)
    newton_levels<false>(k, batch, roots.words, used);
  if (gives_values(step)) forward_truncated(k, batch, all, kBatchLanes, used * kBatchLanes, length * kBatchLanes);
  if (takes_values(step))
    inverse_truncated(k, batch, all, kBatchLanes, length * kBatchLanes, power_of_half(k, roots, 1), true);
  if (step == LineStep::to_newton || step == LineStep::values_to_newton)
    newton_levels<true>(k, batch, roots.words, length);
}

struct BatchSize {
  explicit BatchSize(std::span<const LinePiece> pieces) {
    for (const LinePiece& piece : pieces) {
      used = std::max<size_t>(used, piece.used);
      length = std::max<size_t>(length, piece.length);
    }
  }

  size_t used = 0;
  size_t length = 0;
};

/// Calls `write(finish)` with what makes a vector of the batch fit to be stored.
template <class Write>
void with_finish(const Field& k, const RootTable& roots, LineStep step, size_t length, Write write) {
  if (!takes_values(step)) return write([&](Vector x) { return x; });
  write([&, factor = power_of_half(k, roots, bit_length(length - 1))](Vector x) { return k.multiply(x, factor); });
}

inline Vector load_cells(const u64* data, GridRow row, size_t column) {
  return Field::load_first(data + row.start + column, row.length - column);
}

inline void transform_lines(const Prime& prime, const RootTable& roots, LineStep step, u64* data,
                            std::span<const LinePiece> all, u64* batch) {
  constexpr size_t kPieces = kBatchLanes / kWidth;
  const Field k(prime);
  for (size_t first = 0; first < all.size(); first += kPieces) {
    const auto pieces = all.subspan(first, std::min(kPieces, all.size() - first));
    const BatchSize size(pieces);
    for (size_t p = 0; p < kPieces; ++p) {
      const LinePiece piece = p < pieces.size() ? pieces[p] : LinePiece{};
      u64* out = batch + p * kWidth;
#pragma GCC unroll 2
      for (size_t j = 0; j < piece.used; ++j, out += kBatchLanes)
        Field::store(out, load_cells(data, piece.rows[j], piece.column));
      for (size_t j = piece.used; j < size.used; ++j, out += kBatchLanes) Field::store(out, Field::broadcast(0));
    }
    transform_batch(k, roots, step, batch, size.used, size.length);
    with_finish(k, roots, step, size.length, [&](auto finish) {
      for (size_t p = 0; p < pieces.size(); ++p) {
        const LinePiece piece = pieces[p];
        for (size_t j = 0; j < piece.length; ++j) {
          const GridRow row = piece.rows[j];
          Field::store_first(data + row.start + piece.column, finish(Field::load(batch + j * kBatchLanes + p * kWidth)),
                             row.length - piece.column);
        }
      }
    });
  }
}

/// Calls `body(rows, column, lanes)` for each square of `kWidth` rows and columns. `lanes` is its place in the batch.
template <class Body>
void for_each_square(std::span<const LinePiece> pieces, size_t lanes, size_t columns, u64* batch, Body body) {
  for (size_t lane = 0; lane < lanes; lane += kWidth) {
    std::array<GridRow, kWidth> rows{};
    for (size_t r = 0; r < kWidth && lane + r < pieces.size(); ++r) rows[r] = *pieces[lane + r].rows;
    for (size_t column = 0; column < columns; column += kWidth) body(rows, column, batch + column * kBatchLanes + lane);
  }
}

inline void transform_rows(const Prime& prime, const RootTable& roots, LineStep step, u64* data,
                           std::span<const LinePiece> all, u64* batch) {
  using Rows = const std::array<GridRow, kWidth>&;
  const Field k(prime);
  for (size_t first = 0; first < all.size(); first += kBatchLanes) {
    const auto pieces = all.subspan(first, std::min(kBatchLanes, all.size() - first));
    const BatchSize size(pieces);
    for_each_square(pieces, kBatchLanes, size.used, batch, [&](Rows rows, size_t column, u64* lanes) {
      Vector square[kWidth];
      for (size_t r = 0; r < kWidth; ++r)
        square[r] = column < rows[r].length ? load_cells(data, rows[r], column) : Field::broadcast(0);
      Field::transpose(square);
      for (size_t c = 0; c < kWidth; ++c) Field::store(lanes + c * kBatchLanes, square[c]);
    });
    const auto is_short = [&](const LinePiece& piece) { return piece.length != size.length; };
    if (step == LineStep::from_values && std::any_of(pieces.begin(), pieces.end(), is_short)) {
      // A short row lacks the last values. In the Newton basis that spoils only the coefficients that it lacks too.
      transform_batch(k, roots, LineStep::values_to_newton, batch, size.length, size.length);
      for (size_t lane = 0; lane < pieces.size(); ++lane) {
        for (size_t j = pieces[lane].length; j < size.length; ++j) batch[j * kBatchLanes + lane] = 0;
      }
      transform_batch(k, roots, LineStep::from_newton, batch, size.length, size.length);
    } else {
      transform_batch(k, roots, step, batch, size.used, size.length);
    }
    with_finish(k, roots, step, size.length, [&](auto finish) {
      for_each_square(pieces, pieces.size(), size.length, batch, [&](Rows rows, size_t column, const u64* lanes) {
        Vector square[kWidth];
        for (size_t c = 0; c < kWidth; ++c) square[c] = finish(Field::load(lanes + c * kBatchLanes));
        Field::transpose(square);
        for (size_t r = 0; r < kWidth; ++r) {
          if (column < rows[r].length)
            Field::store_first(data + rows[r].start + column, square[r], rows[r].length - column);
        }
      });
    });
  }
}
