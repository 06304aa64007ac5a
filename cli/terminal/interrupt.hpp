// Ctrl-C and SIGTERM. Dying at once would lose the results that wait in a buffer, and could cut one in two.
// So the signal is noted, the next read throws, what was found is written, and only then does the signal end
// the process, as a shell expects it to.
#pragma once

#include <chrono>
#include <exception>

namespace xsift::cli {

// It is no Error, which would be taken for the fault of one input.
class Interrupted : public std::exception {};

inline constexpr std::chrono::milliseconds kPatience{3000};

// A second signal, or this much time after the first, ends the process wherever it is stuck.
void catch_interrupts(std::chrono::milliseconds patience);

// This descriptor becomes readable at an interrupt. It is negative if interrupts are not caught.
int interrupt_descriptor();
void throw_if_interrupted();
// Returns only if there was no interrupt.
void die_if_interrupted();

}  // namespace xsift::cli
