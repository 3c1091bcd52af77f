// Restoring division, one bit a cycle: 32 steps if the dividend fits in 32 bits, otherwise 64.
module divider (
    input  logic        clk_i,
    input  logic        valid_i,  // held, with the operands, until done_o
    input  logic [ 1:0] op_i,     // funct3: div, divu, rem, remu
    input  logic        word_i,
    input  logic [63:0] a_i,
    input  logic [63:0] b_i,
    output logic        done_o,
    output logic [63:0] result_o
);
  logic running_q;
  logic [6:0] steps_q;
  logic [63:0] divisor_q, remainder_q;
  logic [63:0] quotient_q;  // the dividend leaves at the top as the quotient enters at the bottom

  logic a_negative, b_negative;
  logic [63:0] a, b;  // magnitudes

  assign done_o = running_q && steps_q == 0;

  always_comb begin
    a_negative = 0;
    b_negative = 0;
    a = 0;
    b = 0;
    result_o = 0;
    if (valid_i) begin
      a_negative = !op_i[0] && (word_i ? a_i[31] : a_i[63]);
      b_negative = !op_i[0] && (word_i ? b_i[31] : b_i[63]);
      a = a_negative ? -a_i : a_i;
      b = b_negative ? -b_i : b_i;
      if (word_i) begin
        a[63:32] = 0;
        b[63:32] = 0;
      end
      result_o = op_i[1] ? remainder_q : quotient_q;
      if (op_i[1] ? a_negative : a_negative != b_negative && divisor_q != 0) result_o = -result_o;
      if (word_i) result_o[63:32] = {32{result_o[31]}};
    end
  end

  always_ff @(posedge clk_i) begin
    running_q <= valid_i && !done_o;
    if (valid_i && !running_q) begin
      // Dividing by zero must shift in all 64 ones.
      if (a[63:32] == 0 && b_i != 0) begin
        quotient_q <= a << 32;
        steps_q <= 32;
      end else begin
        quotient_q <= a;
        steps_q <= 64;
      end
      divisor_q   <= b;
      remainder_q <= 0;
    end else if (valid_i) begin
      steps_q <= steps_q - 1;
      if (remainder_q[63] || {remainder_q[62:0], quotient_q[63]} >= divisor_q) begin
        remainder_q <= {remainder_q[62:0], quotient_q[63]} - divisor_q;
        quotient_q  <= {quotient_q[62:0], 1'b1};
      end else begin
        remainder_q <= {remainder_q[62:0], quotient_q[63]};
        quotient_q  <= {quotient_q[62:0], 1'b0};
      end
    end
  end
endmodule
