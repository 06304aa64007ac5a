// Standard output and standard error, without buffers of their own.
#pragma once

#include <exception>
#include <ostream>
#include <streambuf>
#include <string>
#include <string_view>

namespace xsift::cli {

// The reader of standard output has gone, as `head` does. That is no error.
class ClosedPipe : public std::exception {};

// If standard input, output or error is closed, the next file to be opened would be taken for it.
void reserve_standard_descriptors();

bool writes_to_terminal();
// It does not if NO_COLOR is set, or if it is dumb.
bool terminal_wants_color();

// On a terminal, control characters are shown escaped. Throws ClosedPipe, or Error if the write fails.
void write_output(std::string_view bytes);
// The same for bytes whose control characters are meant.
void write_verbatim(std::string_view bytes);

// write_output() as a stream, for the library's calls that take one. What that throws comes through.
class OutputStream final : private std::streambuf, public std::ostream {
 public:
  OutputStream() : std::ostream(this) { exceptions(badbit); }

 private:
  std::streamsize xsputn(const char* bytes, std::streamsize size) override {
    write_output({bytes, static_cast<std::size_t>(size)});
    return size;
  }
  int overflow(int byte) override {
    write_output(std::string(1, static_cast<char>(byte)));
    return byte;
  }
};

// Writes "xsift: ", the message and a newline on standard error.
void report(std::string_view message);

// Whether standard error is a terminal that can show a status line.
bool can_show_status();
// The most characters that the status line may have.
std::size_t status_width();
// Draws over the last status. Results and messages for the same terminal clear it first.
void show_status(std::string_view line);
void clear_status();

}  // namespace xsift::cli
