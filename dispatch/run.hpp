#pragma once

#include "common/intervals/sink.hpp"
#include "dispatch/planner.hpp"

namespace sumset::detail {

/// Sends the product's blocks to a sink, and returns the number of terms.
size_t run_route(const Product& product, const Route& route, const Options& options, Sink& sink);

/// The product of the numerators, in memory.
Numerators run_route(const Product& product, const Route& route, const Options& options);

/// Plans and runs a product. If a GPU that nobody insisted on fails, the host starts over.
Numerators run_product(const Product& product, const Request& request);

}  // namespace sumset::detail
