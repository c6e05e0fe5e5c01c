// Deprecated: include the header below instead.
#pragma once

#include <metalang99/bool.h>
