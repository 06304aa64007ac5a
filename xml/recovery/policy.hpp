// Which faults are mended under which options. Every stage of the tokenizer asks here.
#pragma once

#include "xml/events/options.hpp"
#include "xml/recovery/repairs.hpp"

namespace xsift::xml {

// Recovery mends characters and references, and only salvage guesses at the structure.
inline bool mends(const TokenizerOptions& options, Repair kind) {
  return !options.strict && (options.salvage || (options.recover && kind < Repair::early_end));
}

// Whether the error for a fault of the structure names salvage: the user has asked for repairs, but too few.
inline bool advises_salvage(const TokenizerOptions& options) { return options.recover && !options.salvage; }

}  // namespace xsift::xml
