// The planner's constants for a GPU, in nanoseconds: the name, the phase of a report that it is fitted to, and its value.
//
// NOT MEASURED ON A DEVICE. Those of the kernels are twice the lower bounds that follow from counting their
// instructions and memory traffic for an A100; docs/internals/gpu.md has the counts.
// `scripts/gpu time` measures them, and writes a file for the environment variable SUMSET_GPU_COSTS.

// Starting a device; and on top of that, the driver's compiling of the kernels if the build has no machine code for it.
SUMSET_GPU_COST(start, start, 300e6)
SUMSET_GPU_COST(compilation, start, 5e9)
// What any call costs outside its phases, mostly in waiting for the device.
SUMSET_GPU_COST(call, start, 300e3)
// The arrays of one interval, from the pool.
SUMSET_GPU_COST(interval_allocation, allocation, 40e3)
// Drawing and sorting the samples for one window.
SUMSET_GPU_COST(cut_window, cutting, 150)
// A byte on its way to the device, through pinned memory; and one on the bus to the host, at the speed of PCIe 4.
SUMSET_GPU_COST(uploaded_byte, upload, 0.15)
SUMSET_GPU_COST(downloaded_byte, download, 0.04)
// A byte from pinned memory to its final place: the part that threads share, and the part that the memory itself takes.
SUMSET_GPU_COST(copied_byte, copy, 0.25)
SUMSET_GPU_COST(memory_byte, copy, 0.02)
// In the check on one thread: a term, and a row's strip in one grade.
SUMSET_GPU_COST(checked_term, check, 4)
SUMSET_GPU_COST(checked_strip, check, 20)

// Any kernel, however short.
SUMSET_GPU_COST(launch, kernels, 8e3)

// The rest are for one multiprocessor. A product of two limbs:
SUMSET_GPU_COST(limb_product, kernels, 0.45)
// In a window: an entry, a term, and finding the strip of a row.
SUMSET_GPU_COST(tile_entry, kernels, 0.3)
SUMSET_GPU_COST(tile_term, kernels, 10)
SUMSET_GPU_COST(window_row, kernels, 0.7)
// An entry, and a new term, at one level of the tree.
SUMSET_GPU_COST(tree_step, kernels, 0.25)
SUMSET_GPU_COST(tree_term_step, kernels, 3)
// An entry in one 8-bit pass of the sort.
SUMSET_GPU_COST(sort_pass, kernels, 3.5)
// A monomial of a map at one point, and a term product in one member of a batch of jets.
SUMSET_GPU_COST(map_step, kernels, 0.28)
SUMSET_GPU_COST(batch_product, kernels, 0.33)
