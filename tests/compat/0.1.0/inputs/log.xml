<log><e n="1">start</e><e n="2">stop</e></log>
