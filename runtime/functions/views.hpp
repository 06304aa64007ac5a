// Sequences that hold no items of their own, so they take constant time to make and constant memory.
#pragma once

#include <cstddef>

#include "runtime/values/value.hpp"

namespace xsift::runtime {

// So many whole numbers, from the first upwards.
Value integers_from(double first, std::size_t size);

// The items from `begin` to before `end`, counted from 0, where begin <= end <= size_of(items).
Value slice_of(const Value& items, std::size_t begin, std::size_t end);
Value reversed(const Value& items);

}  // namespace xsift::runtime
