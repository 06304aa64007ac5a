xsift_layer(transducers
  SOURCES accumulator.cpp circuit.cpp computation.cpp family.cpp following.cpp network.cpp position.cpp projection.cpp
          rest.cpp router.cpp routes.cpp variable_creator.cpp wiring.cpp
  USES xsift_runtime)
xsift_inline_more(xsift_transducers)
