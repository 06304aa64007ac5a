// A token that was cut short is read again from its start, but only when that is worth it: when new text
// holds something that could end it, or when it has doubled in size, so that an error in it comes to light.
// Each new byte is looked at once, and all the readings together are linear however the token is cut.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "xml/lexical/prolog.hpp"

namespace xsift::xml {

class PendingToken {
 public:
  // What the token waits for.
  enum class Wait : std::uint8_t {
    nothing,
    any_byte,
    end_of_name,
    end_of_tag,
    end_of_doctype,
    end_of_comment,
    end_of_instruction
  };

  // Notes that a reading ran out of text after `size` bytes, inside `quote` if that is not NUL.
  void starved(Wait wait, std::size_t size, char quote) {
    wait_ = wait;
    tried_ = seen_ = size;
    quote_ = quote;
  }
  // How far the search for the end of a DOCTYPE has got.
  void resume(const DoctypeEnd& search) { doctype_ = search; }
  [[nodiscard]] bool waiting() const { return wait_ != Wait::nothing; }
  // Whether only the buffer limit bounds its size.
  [[nodiscard]] bool held_whole() const { return wait_ >= Wait::end_of_tag; }

  // `token` is the text from the token's start on.
  bool worth_reading(std::string_view token);

 private:
  bool may_end_in(std::string_view fresh);

  Wait wait_ = Wait::nothing;
  std::size_t tried_ = 0;
  std::size_t seen_ = 0;
  char quote_ = '\0';
  DoctypeEnd doctype_;
};

}  // namespace xsift::xml
