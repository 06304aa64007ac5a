// bench_expat FILE: checks that the file is well-formed. No handler is set, so this is expat's parsing alone.
#include <expat.h>

#include <cstdio>
#include <memory>

#include "bench/programs/input.hpp"

int main(int argc, char** argv) {
  if (argc != 2) {
    std::fputs("usage: bench_expat FILE\n", stderr);
    return 2;
  }
  const xsift::bench::Input input(argv[1]);
  const std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser(XML_ParserCreate(nullptr),
                                                                            XML_ParserFree);
  while (void* block = XML_GetBuffer(parser.get(), xsift::bench::kBlockSize)) {
    const int size = static_cast<int>(input.read_block(block));
    if (XML_ParseBuffer(parser.get(), size, size == 0) != XML_STATUS_OK) break;
    if (size == 0) return 0;
  }
  std::fprintf(stderr, "%s:%lu: %s\n", argv[1], XML_GetCurrentLineNumber(parser.get()),
               XML_ErrorString(XML_GetErrorCode(parser.get())));
  return 2;
}
