/// The whole library, and its version.
#pragma once

#include <metalang99/assert.h>
#include <metalang99/bool.h>
#include <metalang99/choice.h>
#include <metalang99/either.h>
#include <metalang99/gen.h>
#include <metalang99/ident.h>
#include <metalang99/lang.h>
#include <metalang99/list.h>
#include <metalang99/maybe.h>
#include <metalang99/nat.h>
#include <metalang99/seq.h>
#include <metalang99/stmt.h>
#include <metalang99/tuple.h>
#include <metalang99/util.h>
#include <metalang99/variadics.h>

/// The major version of the Metalang99 whose behaviour this library has.
#define ML99_MAJOR 1

/// Its minor version.
#define ML99_MINOR 13

/// Its patch version.
#define ML99_PATCH 5

/// A constant expression: whether code written for version `x.y.z` works with this one.
#define ML99_VERSION_COMPATIBLE(x, y, z) \
    (ML99_MAJOR == (x) && ((ML99_MINOR == (y) && ML99_PATCH >= (z)) || (ML99_MINOR > (y))))

/// A constant expression: whether this is exactly version `x.y.z`.
#define ML99_VERSION_EQ(x, y, z) (ML99_MAJOR == (x) && ML99_MINOR == (y) && ML99_PATCH == (z))
