#include "output/xml/pretty_xml.hpp"

#include <limits>
#include <string>

namespace xsift::output {

// The results have passed the limits of their own run, and may refer to the control characters of XML 1.1.
PrettyXml::PrettyXml(OutputBuffer& out)
    : tokenizer_(*this, {.max_depth = std::numeric_limits<std::uint32_t>::max() - 1,
                         .max_buffer = std::numeric_limits<std::int64_t>::max()}) {
  // They are read inside one element, since a constructed document may have text at its top.
  const std::string opening = std::string(xml::kVersion11Declaration) + "<results>";
  tokenizer_.feed(opening);
  cursor().want_everywhere(Indenter::kWanted);
  splicer_.write_to(out);
  splicer_.read(opening.size(), {});
  indenter_.emplace("  ", splicer_, cursor());
  indenter_->spell_as(spelling_);
  indenter_->restart();
}

void PrettyXml::write(std::string_view markup) {
  splicer_.read(splicer_.end(), markup);
  tokenizer_.feed(markup);
  indenter_->write_decided();
}

}  // namespace xsift::output
