// Any bytes either give a model or are refused with a message.

#include "mechanics/io/encoding.h"
#include "mechanics/model/model.h"
#include "mechanics/reading/load.h"
#include "mechanics/reading/model_reader.h"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace vinculum;
  Document document{"fuzzed", "", decodeText({data, size})};
  try {
    parseDocument(document);
    buildModel(document);
  } catch (const Error& error) {
    describe(error, document);
  }
  return 0;
}
