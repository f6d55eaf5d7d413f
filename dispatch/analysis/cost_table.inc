// The planner's constants: name, role, and the values for scalar code, for AVX2 or NEON, and for AVX-512 with IFMA.
// `scripts/bench fit` measures one column and rewrites it; docs/internals/planner.md says which have been, and where.
//
// A `time` is in nanoseconds, and the models add those up. The roles `small`, `threads`, `intervals` and `division` are
// thresholds, which are searched on inputs of that kind. What is `fixed` is no matter of speed.

// Up to this many term products, planning would take longer than a good plan saves.
SUMSET_COST(small_products, small, 600, 600, 600)
// Up to this many rows, merging them in pairs beats the analysis and whatever that would find.
SUMSET_COST(few_rows, fixed, 8, 8, 8)

// Multiplying two coefficients and adding the product to a sum in the first-level cache.
SUMSET_COST(product_in_one_limb, time, 0.46, 0.27, 0.3)
SUMSET_COST(product_in_two_limbs, time, 0.7, 0.65, 0.45)
SUMSET_COST(product_in_three_limbs, time, 0.85, 1, 0.69)
SUMSET_COST(complex_product, time, 0.36, 0.59, 0.42)
SUMSET_COST(quad_product, time, 8.1, 6.3, 6.1)
SUMSET_COST(two_limb_product, time, 1.6, 1.3, 1.4)
SUMSET_COST(wide_product, time, 2.2, 0.53, 0.45)
SUMSET_COST(wide_limb_product, time, 0.62, 0.37, 0.41)
// The same for factors that are too long for the registers.
SUMSET_COST(long_limb_product, time, 0.62, 0.36, 0.19)

// Writing one word of the result to a fresh page; one step of FindEdge; one pass over one exponent of one term.
SUMSET_COST(result_word, time, 1.4, 0.22, 0.3)
SUMSET_COST(edge_step, time, 4, 4.2, 4.1)
SUMSET_COST(unpacked_field, fixed, 1.5, 1.5, 1.5)

// The sort merge, for each term product, and for the second word of a key. Later words seldom decide, and cost less.
SUMSET_COST(sorted_entry, time, 28, 13, 7.8)
SUMSET_COST(sorted_word, time, 10, 17, 9.7)

// Merging two runs: for each term that comes out, each further word of its key and of its sum, and the call.
SUMSET_COST(run_step, time, 3, 2.1, 2.1)
SUMSET_COST(run_key_word, time, 1.2, 0.97, 0.45)
SUMSET_COST(run_limb, time, 1.4, 0.64, 0.64)
SUMSET_COST(run_call, time, 81, 50, 47)

// The heap merge: for each term product, each level of the heap, and each doubling of it beyond the second cache.
SUMSET_COST(heap_entry, time, 16, 6.9, 6.4)
SUMSET_COST(heap_level, time, 2.1, 2.7, 2.6)
SUMSET_COST(heap_miss, time, 6, 5.9, 6)

// SDMP's global merge, for each term that it is handed; and what a group loses between two intervals. Beyond the
// largest group the global merge cannot keep up (Liu 2024, table 2).
SUMSET_COST(handed_over_term, fixed, 8, 8, 8)
SUMSET_COST(group_meeting, fixed, 30e3, 30e3, 30e3)
SUMSET_COST(largest_group, fixed, 8, 8, 8)

// The tree merge, for each term product, each of its levels, and each node.
SUMSET_COST(tree_entry, time, 4.4, 1.8, 1.8)
SUMSET_COST(tree_level, time, 1.1, 1.2, 1.1)
SUMSET_COST(tree_node, time, 11, 6, 6.8)

// The hashed tile, for each term product and each word of its key; and for each term, besides sorting it.
SUMSET_COST(hashed_entry, time, 5.5, 3.5, 2.9)
SUMSET_COST(hashed_word, time, 1.1, 0.82, 0.82)
SUMSET_COST(hashed_term, time, 1.2, 0.32, 0)

// The tile merge; dispatch/models/merge_model.cpp says what each counts.
SUMSET_COST(tile_setup, time, 880, 930, 640)
SUMSET_COST(tile_operand_term, time, 11, 6.3, 7.1)
SUMSET_COST(tile_cleared_word, time, 0.36, 0.11, 0.11)
SUMSET_COST(tile_group, time, 52, 21, 24)
SUMSET_COST(tile_pair, time, 25, 16, 12)
SUMSET_COST(tile_loop, time, 2.6, 0.96, 2.5)
SUMSET_COST(tile_clip_step, time, 3.2, 5.1, 2)
SUMSET_COST(tile_scanned_word, time, 0.28, 0.036, 0.045)
SUMSET_COST(tile_scanned_mark, time, 0.034, 0.003, 0.003)
SUMSET_COST(tile_mark, time, 0.25, 0.28, 0.2)
SUMSET_COST(tile_term, time, 1.5, 0.49, 0.8)
SUMSET_COST(tile_term_axis, time, 0.89, 0.95, 0.37)
// What a product and a term pay for each doubling of the box beyond this many bytes, and beyond half of the second
// cache.
SUMSET_COST(first_cache, fixed, 32768, 32768, 65536)
SUMSET_COST(first_cache_miss, time, 0.079, 0.016, 0.026)
SUMSET_COST(second_cache_miss, time, 1, 0.91, 1.1)

// The dense engines: for each operand term, and for each of its limbs and primes; for each cell, each step of Garner's
// algorithm, and each limb that a digit is added to; for each prime; and for each term sorted into a graded order.
SUMSET_COST(dense_term, time, 4, 2, 1.6)
SUMSET_COST(reduced_limb, time, 1.9, 1.1, 1.1)
SUMSET_COST(dense_cell, time, 3.1, 4.8, 3.5)
SUMSET_COST(garner_step, time, 1.2, 0.61, 0.54)
SUMSET_COST(radix_limb, time, 0.54, 0.54, 0.5)
SUMSET_COST(dense_prime, time, 10000, 2000, 1800)
SUMSET_COST(resorted_term, time, 8, 7.1, 5.5)
// No cell takes less for each prime, and no dense engine wins with fewer products for each term.
SUMSET_COST(least_dense_cell, fixed, 4, 4, 3)
SUMSET_COST(least_dense_like_terms, fixed, 2, 2, 2)
// For one word of one transform: a level, and all the rest.
SUMSET_COST(transform_level, time, 0.56, 0.041, 0.051)
SUMSET_COST(transform_word, time, 4.3, 1.4, 0.45)
// And for each doubling of its length beyond this many words, which the last cache holds.
SUMSET_COST(transform_miss, time, 0.3, 0.3, 0.25)
SUMSET_COST(transform_in_cache, fixed, 524288, 524288, 524288)
// One product in a sum; and each word of one of Karatsuba's base cases.
SUMSET_COST(dense_product, time, 0.38, 0.18, 0.078)
SUMSET_COST(karatsuba_word, time, 24, 4.1, 8)
// The grid, for one lane: a level, and a pass along an axis. For one row: such a pass, and linking it along an axis.
SUMSET_COST(grid_level, time, 0.98, 0.11, 0.077)
SUMSET_COST(grid_pass, time, 2.6, 0.74, 0.4)
SUMSET_COST(grid_row_pass, time, 8.3, 10, 5)
SUMSET_COST(grid_row, time, 10, 13, 28)
// Carrying one limb of a product of digits; and the primes below which cutting coefficients into digits never wins.
SUMSET_COST(carried_limb, time, 4, 6.2, 4.4)
SUMSET_COST(least_primes_for_digits, fixed, 8, 8, 8)
// The part of a dense engine's time that threads do not share, and how much of the rest counts towards their number.
SUMSET_COST(dense_serial_share, fixed, 0.02, 0.02, 0.02)
SUMSET_COST(dense_thread_share, threads, 0.5, 0.5, 1)

// Powers: one choice of the multinomial theorem; one operation on Integers; one look at an empty cell in the
// recurrence; one term that comes out of whatever merge; one call to multiply; and all squarings together, as a multiple of
// the last.
SUMSET_COST(multinomial_choice, time, 58, 34, 33)
SUMSET_COST(integer_step, time, 21, 11, 11)
SUMSET_COST(recurrence_cell, time, 1.5, 1.2, 1.4)
SUMSET_COST(merged_term, time, 4.2, 5.1, 4.5)
SUMSET_COST(call, time, 2400, 790, 1100)
SUMSET_COST(earlier_squarings, fixed, 1.6, 1.6, 1.6)

// A sum, for each byte of its operands; and the bytes from which it is shared among threads.
SUMSET_COST(summed_byte, fixed, 0.1, 0.1, 0.1)
SUMSET_COST(least_shared_sum, fixed, 8388608, 8388608, 8388608)

// A product in a sum of products is planned by itself from this size on, in case a dense engine or a GPU should win.
SUMSET_COST(least_lone_products, fixed, 524288, 524288, 524288)

// A divisor of up to this many terms, or of that many under a dividend that is short too, needs no heap and no plan.
SUMSET_COST(short_divisor, division, 64, 64, 64)
SUMSET_COST(short_operands, division, 400, 400, 400)
// For each term of the dividend. It decides on threads.
SUMSET_COST(dividend_term, threads, 10, 10, 10)
// A division goes by halves if it seems to have more products than the first for each term of the dividend, and the
// dividend is less than the second times as long as the divisor.
SUMSET_COST(dense_division, division, 1000, 1000, 1000)
SUMSET_COST(dense_growth, division, 200, 200, 100)
// The dense engines are considered for an update of at least this many products, and this many for each operand term.
SUMSET_COST(least_dense_products, division, 100e3, 100e3, 50000)
SUMSET_COST(least_dense_share, division, 50, 50, 100)
// A quotient as a series is considered from so many products on, and so many for each term of the dividend.
SUMSET_COST(least_series_products, division, 3000, 3000, 3000)
SUMSET_COST(least_series_share, division, 8, 8, 8)
// It takes a time to start, and for each modulus so many transforms. Against that stands, for each term of the
// quotient: a short divisor's cursor for each of its terms, or the producer's heap; or the whole of a division by halves,
// for each prime of its products.
SUMSET_COST(series_start, division, 8000, 8000, 8000)
SUMSET_COST(series_transforms, division, 30, 27, 30)
SUMSET_COST(cursor_step, division, 4, 4, 2)
SUMSET_COST(produced_term, division, 1500, 1500, 1500)
SUMSET_COST(halved_term, division, 1500, 1500, 1500)
// In the counts of products above, one of wide coefficients stands for several: one for each time that it takes this long for each
// limb of the divisor.
SUMSET_COST(division_limb, division, 1, 1, 1)

// An interval must hold this much work to earn its hand-over.
SUMSET_COST(work_per_interval, threads, 40e3, 40e3, 40e3)
SUMSET_COST(thread_start, fixed, 20e3, 20e3, 20e3)
SUMSET_COST(worth_placing, fixed, 10e6, 10e6, 10e6)
SUMSET_COST(threads_for_doubles, fixed, 16, 16, 16)
// With this many intervals each, threads finish close together.
SUMSET_COST(intervals_per_thread, fixed, 48, 48, 48)
// The share of the second cache that one interval may fill.
SUMSET_COST(interval_cache_share, intervals, 0.3, 0.3, 0.15)
// Finding edges may take this share of an interval's time, unless the interval then outgrows the cache this many times.
SUMSET_COST(edge_share, intervals, 0.1, 0.1, 0.4)
SUMSET_COST(max_cache_overrun, intervals, 16, 16, 16)
// Estimating the result's size may take this share of the time of the cheapest conceivable product.
SUMSET_COST(sampling_share, intervals, 0.02, 0.02, 0.01)
// The same where a GPU is insisted on. Its windows are sized by the estimate, and each must split if that is low.
SUMSET_COST(gpu_sampling_share, fixed, 0.08, 0.08, 0.08)
SUMSET_COST(dense_time_per_term, fixed, 25, 25, 25)
