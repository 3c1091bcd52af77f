// A two-stage multiplier: four 32-bit partial products in one cycle, their sum in the next.
module multiplier (
    input  logic        clk_i,
    input  logic        start_i,
    input  logic [ 1:0] op_i,     // funct3: mul, mulh, mulhsu, mulhu
    input  logic        word_i,
    input  logic [63:0] a_i,
    input  logic [63:0] b_i,
    output logic [63:0] result_o  // from the cycle after start_i until the next start
);
  localparam logic [1:0] MUL = 0, MULH = 1, MULHU = 3;

  logic [63:0] low_q, cross_a_q, cross_b_q, high_q, sign_correction_q, middle;
  logic upper_q, word_q;

  always_ff @(posedge clk_i) begin
    if (start_i) begin
      low_q <= 64'(a_i[31:0]) * 64'(b_i[31:0]);
      cross_a_q <= 64'(a_i[63:32]) * 64'(b_i[31:0]);
      cross_b_q <= 64'(a_i[31:0]) * 64'(b_i[63:32]);
      high_q <= 64'(a_i[63:32]) * 64'(b_i[63:32]);
      // Reading a negative operand as unsigned adds the other operand to the upper half.
      sign_correction_q <= (op_i != MULHU && a_i[63] ? b_i : 0) +
          (op_i == MULH && b_i[63] ? a_i : 0);
      upper_q <= op_i != MUL;
      word_q <= word_i;
    end
  end

  assign middle = (low_q >> 32) + 64'(cross_a_q[31:0]) + 64'(cross_b_q[31:0]);

  always_comb begin
    if (upper_q)
      result_o = high_q + (cross_a_q >> 32) + (cross_b_q >> 32) + (middle >> 32) -
          sign_correction_q;
    else result_o = {word_q ? {32{low_q[31]}} : middle[31:0], low_q[31:0]};
  end
endmodule
