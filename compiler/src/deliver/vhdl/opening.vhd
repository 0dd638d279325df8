  -- How a number is carried: its code is its value * 2^frac_bits.
  type MODULE_format is record
    width        : positive;  -- the bits that the code needs
    field_width  : positive;  -- the bits of its port, lane or field: the code, extended
    is_signed    : boolean;   -- the code is in two's complement
    frac_bits    : integer;
    has_infinity : boolean;   -- the largest magnitude is infinite, as in a robustness
  end record;

  -- The nearest code, ties to even, in field_width bits. A value beyond the codes saturates.
  -- A port of one bit takes to_code(value, format)(0).
  function to_code(value : real; format : MODULE_format) return std_logic_vector;

  -- The real nearest to the value of a code in field_width bits. Infinity gives real'high or
  -- real'low. An unknown bit gives a warning and 0.0, as in numeric_std.
  function to_real(code : std_logic_vector; format : MODULE_format) return real;
  function to_real(code : std_logic; format : MODULE_format) return real;
