// bench_tokenizer FILE: xsift's tokenizer with a handler that wants nothing. It checks every byte, so this is
// the speed that no backend can pass.
#include "xml/tokenizer.hpp"

#include <cstdio>
#include <exception>

#include "input/source/source.hpp"

namespace {

namespace xml = xsift::xml;

class Deaf final : public xml::Handler {
 public:
  xml::Label classify(const xml::Name& /*name*/) override { return {}; }
  void start_input(xml::Cursor& /*cursor*/) override {}
  void end_input() override {}
  void start_element(const xml::Name& /*name*/, std::uint32_t /*depth*/) override {}
  void end_element(std::uint32_t /*depth*/) override {}
  void start_text(std::uint32_t /*depth*/) override {}
  void text(std::string_view /*piece*/) override {}
  void end_text() override {}
  void comment(std::string_view /*content*/, std::uint32_t /*depth*/) override {}
  void instruction(std::string_view /*target*/, std::string_view /*content*/,
                   std::uint32_t /*depth*/) override {}
  void markup(std::string_view /*bytes*/) override {}
};

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) {
    std::fputs("usage: bench_tokenizer FILE\n", stderr);
    return 2;
  }
  try {
    const auto source = xsift::input::file_source(argv[1]);
    Deaf handler;
    xml::Tokenizer tokenizer(handler, {});
    while (const std::size_t size = source->read(tokenizer.space())) tokenizer.commit(size);
    tokenizer.finish();
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s: %s\n", argv[1], error.what());
    return 2;
  }
}
