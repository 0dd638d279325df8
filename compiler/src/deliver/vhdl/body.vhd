  -- An integer may have only 32 bits, so both conversions go bit by bit.

  function to_code(value : real; format : MODULE_format) return std_logic_vector is
    constant STEP   : real := 2.0 ** (-format.frac_bits);
    variable weight : real := 2.0 ** format.width;
    variable rest   : real;
    -- With room for a sign, and for the carry from rounding.
    variable code, high, low : signed(format.width + 1 downto 0) := (others => '0');
    variable field : std_logic_vector(format.field_width - 1 downto 0);
  begin
    if abs value / weight >= STEP then
      code(format.width) := '1';
    else
      rest := abs value / STEP;
      for i in format.width - 1 downto 0 loop
        weight := weight / 2.0;
        if rest >= weight then
          code(i) := '1';
          rest    := rest - weight;
        end if;
      end loop;
      if rest > 0.5 or (rest = 0.5 and code(0) = '1') then
        code := code + 1;
      end if;
    end if;
    if value < 0.0 then
      code := -code;
    end if;

    high(format.width - 1 downto 0) := (others => '1');
    if format.is_signed then
      high(format.width - 1) := '0';
      low := not high;
    end if;
    if format.has_infinity then
      low := -high;
    end if;
    if code > high then
      code := high;
    elsif code < low then
      code := low;
    end if;

    field := (others => code(code'left));
    field(format.width - 1 downto 0) := std_logic_vector(code(format.width - 1 downto 0));
    return field;
  end function to_code;

  function to_real(code : std_logic_vector; format : MODULE_format) return real is
    constant STEP      : real := 2.0 ** (-format.frac_bits);
    constant FIELD     : std_logic_vector(code'length - 1 downto 0) := to_x01(code);
    variable magnitude : unsigned(format.width - 1 downto 0);
    variable sign      : real := 1.0;
    variable scale     : real := 1.0;
    variable leading, half, beyond_half : real := 0.0;
  begin
    assert code'length = format.field_width
      report "to_real: the code has " & integer'image(code'length) & " bits, and its format has "
        & integer'image(format.field_width) & ". Give it one port, lane or field."
      severity failure;
    if is_x(FIELD) then
      report "to_real: the code has an unknown bit, so the result is 0.0" severity warning;
      return 0.0;
    end if;

    magnitude := unsigned(FIELD(magnitude'range));
    if format.is_signed and magnitude(magnitude'left) = '1' then
      magnitude := (not magnitude) + 1;
      sign      := -1.0;
    end if;
    if format.has_infinity and magnitude >= shift_right(not to_unsigned(0, format.width), 1) then
      return sign * real'high;
    end if;

    -- A real holds 53 bits. The others only decide how it rounds, so that it rounds once.
    for i in magnitude'range loop
      if leading < 2.0 ** 52 then
        leading := 2.0 * leading;
        if magnitude(i) = '1' then
          leading := leading + 1.0;
        end if;
      else
        if magnitude(i) = '1' and scale = 1.0 then
          half := 0.5;
        elsif magnitude(i) = '1' then
          beyond_half := 0.25;
        end if;
        scale := 2.0 * scale;
      end if;
    end loop;
    return sign * (leading + (half + beyond_half)) * scale * STEP;
  end function to_real;

  function to_real(code : std_logic; format : MODULE_format) return real is
  begin
    return to_real(std_logic_vector'(0 => code), format);
  end function to_real;
