// Reads the bytes as an internal and as an external subset, in each mode, before an element that uses them.
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>

#include "tests/fuzz/reading.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using xsift::xml::TokenizerOptions;
  const std::string element = "<a x=' 1  2'><b/>]&e;><b y='&f;'>&f;</b></a>";
  const auto subset = std::make_shared<const std::string>(data, data + size);
  for (TokenizerOptions options : {TokenizerOptions{}, {.strict = true}, {.recover = true}}) {
    xsift::fuzz::checked_read("<!DOCTYPE a [" + *subset + "]>" + element, options);
    options.dtd = subset;
    std::string documents = "<!DOCTYPE a SYSTEM 'a' [<!ATTLIST b z CDATA '1'>]>" + element;
    if (!options.strict)
      documents.append(element).append("<!DOCTYPE a [<!ENTITY % p 'IGNORE'>]>").append(element);
    xsift::fuzz::checked_read(documents, options);
  }
  return 0;
}
