// What the RISC-V specifications define, and the core's classes of instruction.
package isa;
  localparam logic [6:0] OP_LOAD = 7'h03, OP_FENCE = 7'h0f, OP_IMM = 7'h13, OP_AUIPC = 7'h17;
  localparam logic [6:0] OP_IMM_32 = 7'h1b, OP_STORE = 7'h23, OP_AMO = 7'h2f, OP_REG = 7'h33;
  localparam logic [6:0] OP_LUI = 7'h37, OP_REG_32 = 7'h3b, OP_BRANCH = 7'h63, OP_JALR = 7'h67;
  localparam logic [6:0] OP_JAL = 7'h6f, OP_SYSTEM = 7'h73;

  // funct3 of the integer operations
  localparam logic [2:0] ADD = 0, SLL = 1, SLT = 2, SLTU = 3, XOR = 4, SRL = 5, OR = 6, AND = 7;

  // funct5 of the atomic operations
  localparam logic [4:0] AMO_ADD = 5'h00, AMO_SWAP = 5'h01, AMO_LR = 5'h02, AMO_SC = 5'h03;
  localparam logic [4:0] AMO_XOR = 5'h04, AMO_OR = 5'h08, AMO_AND = 5'h0c, AMO_MIN = 5'h10;
  localparam logic [4:0] AMO_MAX = 5'h14, AMO_MINU = 5'h18, AMO_MAXU = 5'h1c;

  localparam logic [1:0] USER = 0, SUPERVISOR = 1, MACHINE = 3;

  localparam logic [3:0] FETCH_FAULT = 1, ILLEGAL_INSTRUCTION = 2, BREAKPOINT = 3;
  localparam logic [3:0] LOAD_MISALIGNED = 4, LOAD_FAULT = 5, STORE_MISALIGNED = 6, STORE_FAULT = 7;
  localparam logic [3:0] USER_ECALL = 8;

  typedef enum logic [4:0] {
    DO_ALU,
    DO_BRANCH,
    DO_JUMP,
    DO_MEMORY,
    DO_MULTIPLY,
    DO_DIVIDE,
    DO_CSR,
    DO_FENCE_I,
    DO_SFENCE,
    DO_WFI,
    DO_MRET,
    DO_SRET,
    DO_ECALL,
    DO_EBREAK,
    DO_ILLEGAL,
    DO_FETCH_FAULT
  } action_e;

  typedef enum logic [2:0] {
    LOAD,
    STORE,
    LOAD_RESERVED,
    STORE_CONDITIONAL,
    AMO
  } access_e;

  typedef struct packed {
    action_e action;
    access_e access;
    logic [4:0] rd;  // 0 if there is no result
    logic [2:0] alu_op;
    logic alu_alternate;  // subtract, or shift arithmetically
    logic alu_immediate;  // the second operand is the immediate, not rs2
    logic word;  // a 32-bit operation
    logic compressed;
  } control_t;
endpackage
