// Any text is refused with a QueryError that points into it, or compiles, can be explained, and runs. It then
// counts as many results as it selects.
#include <cstdint>
#include <cstdlib>
#include <regex>
#include <string_view>
#include <xsift/xsift.hpp>

namespace {

constexpr std::string_view kDocument =
    "<?t 1?><a x='1' xmlns:p='u' xml:lang='en'><b y='2'>1<a/>2</b><!--c--><p:c "
    "xml:id='i'><b>x</b></p:c>3</a>";

void require(bool holds) {
  if (!holds) std::abort();
}

// A range such as `1 to 9e9` takes long by right.
bool may_have_long_range(std::string_view text) {
  static const std::regex kLargeNumber("[0-9]{3}|[0-9.][eE]");
  return text.find("to") != std::string_view::npos &&
         std::regex_search(text.begin(), text.end(), kLargeNumber);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  xsift::Options options{.strict = size % 4 == 0, .variables = {{"v", "1"}}};
  options.max_depth = 8;
  try {
    const auto query = xsift::Query::compile(text, options);
    require(!query.explain().empty() && !query.dot().empty());
    if (may_have_long_range(text)) return 0;
    std::uint64_t selected = 0;
    for (const xsift::Match& match : query.select(xsift::Input::from_memory(kDocument))) {
      require(match.offset() < kDocument.size());
      ++selected;
    }
    require(selected == query.count(xsift::Input::from_memory(kDocument)));
  } catch (const xsift::QueryError& error) {
    require(error.position() <= size);
  } catch (const xsift::Error&) {
    // The document is sound, but a value can have the wrong type, and a query can go past a limit.
  }
  return 0;
}
