#pragma once

/// The version of these headers. The build and the packages read it from here; `version()` tells that of the library.
#define SUMSET_VERSION_MAJOR 0
#define SUMSET_VERSION_MINOR 2
#define SUMSET_VERSION_PATCH 0
