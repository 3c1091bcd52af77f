// The single-cycle integer operations.
module alu (
    input  logic [ 2:0] op_i,
    input  logic        alternate_i,  // subtract, or shift arithmetically
    input  logic        word_i,       // work on 32 bits and sign-extend the result
    input  logic [63:0] a_i,
    input  logic [63:0] b_i,
    output logic [63:0] result_o
);
  logic [5:0] amount;
  logic [63:0] shifted, result;

  assign amount  = {b_i[5] && !word_i, b_i[4:0]};
  assign shifted = word_i ? {{32{alternate_i && a_i[31]}}, a_i[31:0]} : a_i;

  always_comb begin
    case (op_i)
      isa::ADD: result = alternate_i ? a_i - b_i : a_i + b_i;
      isa::SLL: result = a_i << amount;
      isa::SLT: result = {63'b0, $signed(a_i) < $signed(b_i)};
      isa::SLTU: result = {63'b0, a_i < b_i};
      isa::XOR: result = a_i ^ b_i;
      isa::SRL: result = alternate_i && shifted[63] ? ~(~shifted >> amount) : shifted >> amount;
      isa::OR: result = a_i | b_i;
      default: result = a_i & b_i;
    endcase
  end

  assign result_o = word_i ? {{32{result[31]}}, result[31:0]} : result;
endmodule
