// Rewrites a compressed instruction as its 32-bit equivalent, and passes any other through.
// A reserved encoding comes out zero-extended, which the decoder rejects and mtval reports.
module expander (
    input  logic [31:0] fetched_i,
    output logic [31:0] instr_o
);
  localparam logic [4:0] ZERO = 0, SP = 2;
  localparam logic [2:0] WORD = 2, DOUBLE = 3;
  localparam logic [6:0] PLAIN = 7'h00, SUBTRACT = 7'h20;

  logic [15:0] c;
  logic [4:0] rd, rs2;
  logic [4:0] hi, lo;  // the three-bit register fields, at bits 9:7 and 4:2
  logic [5:0] imm;

  assign c   = fetched_i[15:0];
  assign rd  = c[11:7];
  assign rs2 = c[6:2];
  assign hi  = {2'b01, c[9:7]};
  assign lo  = {2'b01, c[4:2]};
  assign imm = {c[12], c[6:2]};

  always_comb begin
    instr_o = {16'b0, c};
    case (c[1:0])
      0:
      case (c[15:13])
        0:  // c.addi4spn
        if (c[12:5] != 0)
          instr_o = {2'b0, c[10:7], c[12:11], c[5], c[6], 2'b0, SP, isa::ADD, lo, isa::OP_IMM};
        2: instr_o = {5'b0, c[5], c[12:10], c[6], 2'b0, hi, WORD, lo, isa::OP_LOAD};
        3: instr_o = {4'b0, c[6:5], c[12:10], 3'b0, hi, DOUBLE, lo, isa::OP_LOAD};
        6: instr_o = {5'b0, c[5], c[12], lo, hi, WORD, c[11:10], c[6], 2'b0, isa::OP_STORE};
        7: instr_o = {4'b0, c[6:5], c[12], lo, hi, DOUBLE, c[11:10], 3'b0, isa::OP_STORE};
        default: ;
      endcase

      1:
      case (c[15:13])
        0: instr_o = {{6{c[12]}}, imm, rd, isa::ADD, rd, isa::OP_IMM};
        1: if (rd != 0) instr_o = {{6{c[12]}}, imm, rd, isa::ADD, rd, isa::OP_IMM_32};
        2: instr_o = {{6{c[12]}}, imm, ZERO, isa::ADD, rd, isa::OP_IMM};
        3:  // c.addi16sp, c.lui
        if (imm != 0 && rd == SP)
          instr_o = {{3{c[12]}}, c[4:3], c[5], c[2], c[6], 4'b0, SP, isa::ADD, SP, isa::OP_IMM};
        else if (imm != 0) instr_o = {{14{c[12]}}, imm, rd, isa::OP_LUI};
        4:
        case (c[11:10])
          0, 1: instr_o = {1'b0, c[10], 4'b0, imm, hi, isa::SRL, hi, isa::OP_IMM};
          2: instr_o = {{6{c[12]}}, imm, hi, isa::AND, hi, isa::OP_IMM};
          3:
          case ({c[12], c[6:5]})
            0: instr_o = {SUBTRACT, lo, hi, isa::ADD, hi, isa::OP_REG};
            1: instr_o = {PLAIN, lo, hi, isa::XOR, hi, isa::OP_REG};
            2: instr_o = {PLAIN, lo, hi, isa::OR, hi, isa::OP_REG};
            3: instr_o = {PLAIN, lo, hi, isa::AND, hi, isa::OP_REG};
            4: instr_o = {SUBTRACT, lo, hi, isa::ADD, hi, isa::OP_REG_32};
            5: instr_o = {PLAIN, lo, hi, isa::ADD, hi, isa::OP_REG_32};
            default: ;
          endcase
        endcase
        5:  // c.j
        instr_o = {
          c[12], c[8], c[10:9], c[6], c[7], c[2], c[11], c[5:3], {9{c[12]}}, ZERO, isa::OP_JAL
        };
        6, 7:  // c.beqz, c.bnez
        instr_o = {
          {4{c[12]}}, c[6:5], c[2], ZERO, hi, 2'b0, c[13], c[11:10], c[4:3], c[12], isa::OP_BRANCH
        };
      endcase

      2:
      case (c[15:13])
        0: instr_o = {6'b0, imm, rd, isa::SLL, rd, isa::OP_IMM};
        2: if (rd != 0) instr_o = {4'b0, c[3:2], c[12], c[6:4], 2'b0, SP, WORD, rd, isa::OP_LOAD};
        3: if (rd != 0) instr_o = {3'b0, c[4:2], c[12], c[6:5], 3'b0, SP, DOUBLE, rd, isa::OP_LOAD};
        4:  // c.add and c.mv, c.jalr and c.jr, c.ebreak
        if (rs2 != 0) instr_o = {PLAIN, rs2, c[12] ? rd : ZERO, isa::ADD, rd, isa::OP_REG};
        else if (rd != 0) instr_o = {12'b0, rd, 3'b0, 4'b0, c[12], isa::OP_JALR};
        else if (c[12]) instr_o = {12'b1, 13'b0, isa::OP_SYSTEM};
        6: instr_o = {4'b0, c[8:7], c[12], rs2, SP, WORD, c[11:9], 2'b0, isa::OP_STORE};
        7: instr_o = {3'b0, c[9:7], c[12], rs2, SP, DOUBLE, c[11:10], 3'b0, isa::OP_STORE};
        default: ;
      endcase

      3: instr_o = fetched_i;
    endcase
  end
endmodule
