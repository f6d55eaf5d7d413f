#pragma once

#include <sumset/error.hpp>
#include <sumset/machine.hpp>
#include <sumset/operations.hpp>
