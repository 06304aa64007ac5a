xsift_layer(records USES xsift_engine)
