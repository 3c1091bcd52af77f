// Decodes RV64IMA with Zicsr, Zifencei and the privileged instructions. Whether the current mode
// may execute one is decided later, by the traps module.
module decoder (
    input  logic          [31:0] instr_i,
    input  logic                 compressed_i,
    input  logic                 fetch_fault_i,
    output isa::control_t        control_o,
    output logic          [ 4:0] rs1_o,          // 0 if unused
    output logic          [ 4:0] rs2_o,          // 0 if unused
    output logic                 pc_relative_o,  // the first operand is the pc
    output logic          [31:0] immediate_o     // to be sign-extended
);
  localparam logic [31:0] ECALL = 32'h0000_0073, EBREAK = 32'h0010_0073, SRET = 32'h1020_0073;
  localparam logic [31:0] MRET = 32'h3020_0073, WFI = 32'h1050_0073;
  localparam logic [6:0] SFENCE_VMA = 7'h09, MULDIV = 7'h01, ALTERNATE = 7'h20;

  logic [6:0] opcode, funct7;
  logic [4:0] funct5, rd;
  logic [2:0] funct3, alu_op;
  logic shift, word, legal, alu_alternate, alu_immediate;
  isa::action_e action;
  isa::access_e access;

  assign opcode = instr_i[6:0];
  assign funct3 = instr_i[14:12];
  assign funct5 = instr_i[31:27];
  assign funct7 = instr_i[31:25];
  assign shift = funct3 == isa::SLL || funct3 == isa::SRL;
  assign word = opcode == isa::OP_IMM_32 || opcode == isa::OP_REG_32;

  always_comb begin
    action = isa::DO_ALU;
    access = isa::LOAD;
    legal = 1;
    rd = instr_i[11:7];
    rs1_o = instr_i[19:15];
    rs2_o = 0;
    pc_relative_o = 0;
    immediate_o = {{20{instr_i[31]}}, instr_i[31:20]};
    alu_op = isa::ADD;
    alu_alternate = 0;
    alu_immediate = 1;

    case (opcode)
      isa::OP_IMM, isa::OP_IMM_32: begin
        alu_op = funct3;
        alu_alternate = funct3 == isa::SRL && instr_i[30];
        if (shift) legal = {funct7[6:1], word && funct7[0]} == (alu_alternate ? ALTERNATE : 0);
        else legal = !word || funct3 == isa::ADD;
      end

      isa::OP_REG, isa::OP_REG_32: begin
        rs2_o = instr_i[24:20];
        if (funct7 == MULDIV) begin
          action = funct3[2] ? isa::DO_DIVIDE : isa::DO_MULTIPLY;
          legal = !word || funct3[2] || funct3 == 0;
          immediate_o = 0;
        end else begin
          alu_op = funct3;
          alu_alternate = funct7 == ALTERNATE && (funct3 == isa::ADD || funct3 == isa::SRL);
          alu_immediate = 0;
          legal = (funct7 == 0 || alu_alternate) && (!word || shift || funct3 == isa::ADD);
        end
      end

      isa::OP_LOAD: begin
        action = isa::DO_MEMORY;
        legal  = funct3 != 7;
      end

      isa::OP_STORE: begin
        action = isa::DO_MEMORY;
        access = isa::STORE;
        legal = !funct3[2];
        rd = 0;
        rs2_o = instr_i[24:20];
        immediate_o = {{20{instr_i[31]}}, funct7, instr_i[11:7]};
      end

      isa::OP_BRANCH: begin
        action = isa::DO_BRANCH;
        legal = funct3[2:1] != 1;
        rd = 0;
        rs2_o = instr_i[24:20];
        immediate_o = {{20{instr_i[31]}}, instr_i[7], instr_i[30:25], instr_i[11:8], 1'b0};
      end

      isa::OP_LUI, isa::OP_AUIPC: begin
        rs1_o = 0;
        pc_relative_o = opcode == isa::OP_AUIPC;
        immediate_o = {instr_i[31:12], 12'b0};
      end

      isa::OP_JAL: begin
        action = isa::DO_JUMP;
        rs1_o = 0;
        pc_relative_o = 1;
        immediate_o = {{12{instr_i[31]}}, instr_i[19:12], instr_i[20], instr_i[30:21], 1'b0};
      end

      isa::OP_JALR: begin
        action = isa::DO_JUMP;
        legal  = funct3 == 0;
      end

      isa::OP_AMO: begin
        action = isa::DO_MEMORY;
        rs2_o = instr_i[24:20];
        immediate_o = 0;
        if (funct5 == isa::AMO_LR) access = isa::LOAD_RESERVED;
        else if (funct5 == isa::AMO_SC) access = isa::STORE_CONDITIONAL;
        else access = isa::AMO;
        legal = funct3[2:1] == 1 && (funct5[4:2] == 0 || funct5[1:0] == 0) &&
            (funct5 != isa::AMO_LR || rs2_o == 0);
      end

      // Accesses complete one at a time and in order, so a fence has nothing to wait for.
      isa::OP_FENCE: begin
        if (funct3[0]) action = isa::DO_FENCE_I;
        legal = funct3[2:1] == 0;
        rd = 0;
        rs1_o = 0;
      end

      isa::OP_SYSTEM: begin
        immediate_o = funct3[2] ? {27'b0, instr_i[19:15]} : 0;
        if (funct3[2]) rs1_o = 0;
        if (funct3[1:0] != 0) action = isa::DO_CSR;
        else if (instr_i == ECALL) action = isa::DO_ECALL;
        else if (instr_i == EBREAK) action = isa::DO_EBREAK;
        else if (instr_i == MRET) action = isa::DO_MRET;
        else if (instr_i == SRET) action = isa::DO_SRET;
        else if (instr_i == WFI) action = isa::DO_WFI;
        else if (funct7 == SFENCE_VMA && instr_i[14:7] == 0) action = isa::DO_SFENCE;
        else legal = 0;
      end

      default: legal = 0;
    endcase

    if (fetch_fault_i) action = isa::DO_FETCH_FAULT;
    else if (!legal) action = isa::DO_ILLEGAL;
  end

  assign control_o = {action, access, rd, alu_op, alu_alternate, alu_immediate, word, compressed_i};
endmodule
