#include <ostream>
#include <sumset/files.hpp>

#include "common/text/tables.hpp"
#include "dispatch/api/access.hpp"

namespace sumset {
using namespace detail;

template <Coefficient C>
void write(std::ostream& out, const std::vector<Polynomial<C>>& polynomials, FileFormat format,
           const Options& /*options*/) {
  if (polynomials.empty()) return;
  guarded([&] {
    const std::vector<const Terms*> all = terms_of_all(polynomials);
    if (format != FileFormat::text)
      return (format == FileFormat::dace ? write_dace : write_ptc)(out, Access::context(polynomials[0]), all);
    for (const Polynomial<C>& f : polynomials) out << f << '\n';
  });
}

#define SUMSET_INSTANTIATE(C) \
  template void write(std::ostream&, const std::vector<Polynomial<C>>&, FileFormat, const Options&);
SUMSET_FOR_EACH_COEFFICIENT(SUMSET_INSTANTIATE)

}  // namespace sumset
