// An iCE40 carry of a bit with itself is that bit. nextpnr 0.4 never finishes routing such a cell.
(* techmap_celltype = "SB_CARRY" *)
module carry_of_equal_bits (output CO, input I0, I1, CI);
  parameter _TECHMAP_CONNMAP_I0_ = 0, _TECHMAP_CONNMAP_I1_ = 1;

  wire _TECHMAP_FAIL_ = _TECHMAP_CONNMAP_I0_ != _TECHMAP_CONNMAP_I1_;

  assign CO = I0;
endmodule
