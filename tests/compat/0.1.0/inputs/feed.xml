<story about="ACME"><title>Rockets recalled</title></story>
<story about="BOLT"><title>Nuts sold out</title></story>
<quote symbol="ACME"><price>120</price></quote>
