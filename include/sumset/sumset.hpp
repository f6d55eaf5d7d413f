#pragma once

#include <sumset/algebra.hpp>
#include <sumset/error.hpp>
#include <sumset/evaluator.hpp>
#include <sumset/factor.hpp>
#include <sumset/files.hpp>
#include <sumset/jet.hpp>
#include <sumset/jet_batch.hpp>
#include <sumset/jet_maps.hpp>
#include <sumset/machine.hpp>
#include <sumset/maps.hpp>
#include <sumset/matrix.hpp>
#include <sumset/operations.hpp>
#include <sumset/rational_function.hpp>
#include <sumset/rules.hpp>
#include <sumset/series.hpp>
#include <sumset/streaming.hpp>
