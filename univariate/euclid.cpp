#include "univariate/euclid.hpp"

#include "common/modular/forms.hpp"

namespace sumset::detail {
namespace {

template <class Form>
void take_steps_in(const Form& form, const FiniteField& field, Remainders& pair, size_t budget, StepMatrix* matrix,
                   std::vector<EuclidStep>* steps) {
  using Word = typename Form::Word;
  // Each array begins on a block, with zeros before it, and has zeros after it for the last block of a loop.
  constexpr size_t kPadding = std::max<size_t>(Form::kBlock, 8);
  const auto room_for = [](size_t size) { return (ceil_div(size, kPadding) + 2) * kPadding; };
  const size_t room = room_for(pair[0].size());
  const size_t entry_room = matrix != nullptr ? room_for(budget + 1) : 0;
  constexpr size_t kLine = 64;
  Buffer<Word> words(2 * room + 4 * entry_room + kLine / sizeof(Word), 0);
  // A remainder, and then its row of the matrix.
  struct Row {
    Word* remainder;
    size_t size;
    std::array<Word*, 2> entries;
  };
  std::array<Row, 2> rows{};
  Word* next = words.data() + -reinterpret_cast<std::uintptr_t>(words.data()) % kLine / sizeof(Word) + kPadding;
  for (size_t k = 0; k < 2; ++k, next += room + 2 * entry_room) {
    rows[k] = {next, pair[k].size(), {next + room, next + room + entry_room}};
    std::ranges::transform(pair[k], next, [&](u64 c) { return form.encode(c); });
    if (matrix != nullptr) *rows[k].entries[k] = form.encode(1);
  }

  auto& [a, b] = rows;
  size_t spent = 0;
  for (size_t gap = 0; b.size != 0 && spent + (gap = a.size - b.size) <= budget; spent += gap, std::swap(a, b)) {
    poll_stop_before(a.size);
    const u64 lead = form.decode(b.remainder[b.size - 1]);
    u64 scale = 1;
    if (gap == 1) {
      const u64 top = form.decode(a.remainder[b.size]);
      scale = field.multiply(lead, lead);
      const u64 low = field.subtract(field.multiply(top, form.decode(*(b.remainder + b.size - 2))),
                                     field.multiply(lead, form.decode(a.remainder[b.size - 1])));
      const std::array factors{form.multiplier(scale), form.multiplier(low),
                               form.multiplier(field.negate(field.multiply(top, lead)))};
      add_linear_multiple(form, a.remainder, b.remainder, factors, a.size);
      for (size_t k = 0; k < 2 && matrix != nullptr; ++k)
        add_linear_multiple(form, a.entries[k], b.entries[k], factors, spent + 2);
    } else if (b.size > 1 || matrix != nullptr) {
      const u64 inverse = field.negate(field.inverse(lead));
      for (size_t shift = gap + 1; shift-- != 0;) {
        poll_stop(shift);
        const u64 digit = field.multiply(form.decode(a.remainder[shift + b.size - 1]), inverse);
        if (digit == 0) continue;
        add_multiple(form, a.remainder + shift, b.remainder, digit, b.size);
        for (size_t k = 0; k < 2 && matrix != nullptr; ++k)
          add_multiple(form, a.entries[k] + shift, b.entries[k], digit, spent + 1);
      }
    }
    for (a.size = b.size - 1; a.size != 0 && a.remainder[a.size - 1] == 0;) --a.size;
    if (steps != nullptr) steps->push_back({gap, lead, scale});
  }

  const auto read = [&](DensePolynomial& out, const Word* from, size_t size) {
    std::transform(from, from + size, out.renew(size), [&](Word x) { return form.decode(x); });
    trim_zeros(out);
  };
  for (size_t k = 0; k < 2; ++k) read(pair[k], rows[k].remainder, rows[k].size);
  for (size_t k = 0; k < 4 && matrix != nullptr; ++k) read((*matrix)[k], rows[k / 2].entries[k % 2], spent + 1);
}

}  // namespace

void take_euclid_steps(const FiniteField& field, Remainders& pair, size_t budget, StepMatrix* matrix,
                       std::vector<EuclidStep>* steps) {
  with_form(field, [&](const auto& form) {
    take_steps_in(form, field, pair, std::min(budget, pair[0].size()), matrix, steps);
  });
}

}  // namespace sumset::detail
