// Deprecated: include the headers below instead.
#pragma once

#include <metalang99/bool.h>
#include <metalang99/gen.h>
#include <metalang99/variadics.h>
