// Any text is refused with a QueryError that points into it, or compiles, can be explained, and runs. It then
// counts as many results as it selects.
#include <cstdint>
#include <cstdlib>
#include <string_view>
#include <xsift/xsift.hpp>

namespace {

constexpr std::string_view kDocument =
    "<?t 1?><a x='1' xmlns:p='u' xml:lang='en'><b y='2'>1<a/>2</b><!--c--><p:c "
    "xml:id='i'><b>x</b></p:c>3</a>";

void require(bool holds) {
  if (!holds) std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  try {
    const auto query = xsift::Query::compile(text, {.strict = size % 4 == 0, .variables = {{"v", "1"}}});
    require(!query.explain().empty() && !query.dot().empty());
    std::uint64_t selected = 0;
    for (const xsift::Match& match : query.select(xsift::Input::from_memory(kDocument))) {
      require(match.offset() < kDocument.size());
      ++selected;
    }
    require(selected == query.count(xsift::Input::from_memory(kDocument)));
  } catch (const xsift::QueryError& error) {
    require(error.position() <= size);
  } catch (const xsift::InputError&) {
    // The document is sound, but a computed pattern can be bad, and a replacement can cut a character.
    require(text.find("matches") != std::string_view::npos || text.find("replace") != std::string_view::npos);
  } catch (const xsift::Error&) {
    // A computed string can outgrow the buffer.
  }
  return 0;
}
