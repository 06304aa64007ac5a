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
// The wait for NATS hears no signal, but every result is written before it, so the run may end soon.
inline constexpr std::chrono::milliseconds kPatienceWithNats{300};
// What has waited for the end, or for a compressor, may take long to write. A second Ctrl-C still ends that.
inline constexpr std::chrono::hours kPatienceWithFiles{24};

// A second signal, or this much time after the first, ends the process wherever it is stuck.
void catch_interrupts(std::chrono::milliseconds patience);

// This descriptor becomes readable at an interrupt. It is negative if interrupts are not caught.
int interrupt_descriptor();
void throw_if_interrupted();
// Returns only if there was no interrupt.
void die_if_interrupted();

}  // namespace xsift::cli
