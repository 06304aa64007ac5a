xsift_layer(transducers
  SOURCES accumulator.cpp circuit.cpp computation.cpp family.cpp following.cpp network.cpp position.cpp projection.cpp router.cpp routes.cpp
          variable_creator.cpp wiring.cpp
  USES xsift_runtime)
target_sources(xsift_transducers PRIVATE rest.cpp)
xsift_inline_more(xsift_transducers)
