#pragma once

#include <stop_token>

#include "core/solve/bundle.h"

namespace ghostboard {

/// An effect's typical size in this bundle.
double TypicalSize(Effect effect, const Bundle& bundle);

/// Sets the noise and the size of each effect in the bundle to those under which its pairs are most
/// probable, all parameters integrated out, and moves the parameters to suit. The problem is
/// linearised once, so the bundle must be nearly fitted. Throws Cancelled.
///
/// An effect that the pairs rule out shrinks to what they could not have shown, and one that they
/// say nothing of keeps its typical size. No size jumps as evidence comes in.
///
/// Returns how many of each effect's parameters the pairs determine, rather than the prior.
/// It stops once no size moves by `settled_sigmas` of its standard error.
ByEffect LearnSizes(Bundle& bundle, double settled_sigmas, const std::stop_token& stop);

}  // namespace ghostboard
