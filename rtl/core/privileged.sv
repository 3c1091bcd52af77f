// The privilege mode, the machine and supervisor CSRs, and what traps and returns do to them.
// There is no MMU and no PMP: satp is always Bare.
module privileged (
    input  logic        clk_i,
    input  logic        rst_i,
    input  logic [ 2:0] hart_id_i,
    input  logic        software_interrupt_i,
    input  logic        timer_interrupt_i,
    output logic [ 1:0] privilege_o,
    output logic        may_sret_o,
    output logic        may_wfi_o,
    output logic        may_sfence_o,
    output logic        wake_o,                // an interrupt that ends a wfi is pending
    output logic        interrupt_o,           // one that must be taken is pending

    input  logic        select_i,  // a CSR instruction is naming addr_i
    input  logic [11:0] addr_i,
    output logic        exists_o,
    output logic [63:0] rdata_o,
    input  logic        write_i,
    input  logic [63:0] wdata_i,

    input  logic        take_interrupt_i,
    input  logic        take_exception_i,
    input  logic [ 3:0] exception_i,
    input  logic [63:0] trap_value_i,
    input  logic [63:0] pc_i,
    input  logic        mret_i,
    input  logic        sret_i,
    output logic [63:0] target_o           // where the trap or return goes
);
  localparam logic [11:0] SSTATUS = 12'h100, SIE = 12'h104, STVEC = 12'h105, SSCRATCH = 12'h140;
  localparam logic [11:0] SEPC = 12'h141, SCAUSE = 12'h142, STVAL = 12'h143, SIP = 12'h144;
  localparam logic [11:0] SATP = 12'h180, MSTATUS = 12'h300, MISA = 12'h301, MEDELEG = 12'h302;
  localparam logic [11:0] MIDELEG = 12'h303, MIE = 12'h304, MTVEC = 12'h305, MSCRATCH = 12'h340;
  localparam logic [11:0] MEPC = 12'h341, MCAUSE = 12'h342, MTVAL = 12'h343, MIP = 12'h344;
  localparam logic [11:0] MVENDORID = 12'hf11, MARCHID = 12'hf12, MIMPID = 12'hf13;
  localparam logic [11:0] MHARTID = 12'hf14;

  // Bit numbers in mstatus
  localparam int S_ENABLE = 1, M_ENABLE = 3, SPIE = 5, MPIE = 7, SPP = 8, MPP = 11, MPRV = 17;
  localparam int TVM = 20, TW = 21, TSR = 22;
  localparam logic [22:0] MSTATUS_WRITABLE = 23'h7a_19aa, SSTATUS_WRITABLE = 23'h08_0122;
  localparam logic [63:0] UXL_64 = 64'h2_0000_0000, SXL_64 = 64'h8_0000_0000;
  localparam logic [63:0] RV64IMACSU = 64'h8000_0000_0014_1105;

  // Interrupt numbers
  localparam logic [3:0] SSI = 1, MSI = 3, STI = 5, MTI = 7, SEI = 9;
  localparam logic [15:0] ALL_INTERRUPTS = 16'haaa, S_INTERRUPTS = 16'h222, S_SOFTWARE = 16'h002;
  localparam logic [15:0] DELEGABLE_EXCEPTIONS = 16'hb3ff;

  logic [1:0] privilege_q;
  logic [22:0] status_q;
  logic [15:0] medeleg_q, mideleg_q, enabled_q, raised_q;
  logic [63:0] mtvec_q, mscratch_q, mepc_q, mcause_q, mtval_q;
  logic [63:0] stvec_q, sscratch_q, sepc_q, scause_q, stval_q;
  logic machine, supervisor;

  assign privilege_o = privilege_q;
  assign machine = privilege_q == isa::MACHINE;
  assign supervisor = privilege_q == isa::SUPERVISOR;
  assign may_sret_o = machine || supervisor && !status_q[TSR];
  assign may_wfi_o = machine || supervisor && !status_q[TW];
  assign may_sfence_o = machine || supervisor && !status_q[TVM];

  logic [15:0] pending, takeable;

  assign pending = raised_q | 16'(software_interrupt_i) << MSI | 16'(timer_interrupt_i) << MTI;
  assign wake_o = (pending & enabled_q) != 0;
  assign interrupt_o = takeable != 0;

  always_comb begin
    takeable = 0;
    if (wake_o) begin
      if (!machine || status_q[M_ENABLE]) takeable = pending & enabled_q & ~mideleg_q;
      if (takeable == 0 && !machine && (!supervisor || status_q[S_ENABLE]))
        takeable = pending & enabled_q & mideleg_q;
    end
  end

  logic trap, delegated;
  logic [3:0] code;
  logic [63:0] vector;

  assign trap = take_interrupt_i || take_exception_i;

  always_comb begin
    code = exception_i;
    delegated = 0;
    vector = 0;
    target_o = mret_i ? mepc_q : sepc_q;
    if (trap) begin
      if (take_interrupt_i)
        code = takeable[MSI] ? MSI : takeable[MTI] ? MTI : takeable[SEI] ? SEI :
            takeable[SSI] ? SSI : STI;
      delegated = !machine && (take_interrupt_i ? mideleg_q[code] : medeleg_q[code]);
      vector = delegated ? stvec_q : mtvec_q;
      target_o = (vector & ~64'd3) + (take_interrupt_i && vector[0] ? 64'({code, 2'b0}) : 0);
    end
  end

  always_comb begin
    exists_o = select_i;
    rdata_o  = 0;
    if (select_i) begin
      case (addr_i)
        SSTATUS: rdata_o = UXL_64 | {41'b0, status_q & SSTATUS_WRITABLE};
        SIE: rdata_o = {48'b0, enabled_q & mideleg_q};
        STVEC: rdata_o = stvec_q;
        SSCRATCH: rdata_o = sscratch_q;
        SEPC: rdata_o = sepc_q;
        SCAUSE: rdata_o = scause_q;
        STVAL: rdata_o = stval_q;
        SIP: rdata_o = {48'b0, pending & mideleg_q};
        SATP: exists_o = may_sfence_o;
        MSTATUS: rdata_o = SXL_64 | UXL_64 | 64'(status_q);
        MISA: rdata_o = RV64IMACSU;
        MEDELEG: rdata_o = 64'(medeleg_q);
        MIDELEG: rdata_o = 64'(mideleg_q);
        MIE: rdata_o = 64'(enabled_q);
        MTVEC: rdata_o = mtvec_q;
        MSCRATCH: rdata_o = mscratch_q;
        MEPC: rdata_o = mepc_q;
        MCAUSE: rdata_o = mcause_q;
        MTVAL: rdata_o = mtval_q;
        MIP: rdata_o = 64'(pending);
        MVENDORID, MARCHID, MIMPID: ;
        MHARTID: rdata_o = 64'(hart_id_i);
        default: exists_o = 0;
      endcase
    end
  end

  logic [15:0] bits, sip_writable;

  assign bits = wdata_i[15:0];
  assign sip_writable = mideleg_q & S_SOFTWARE;

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      privilege_q <= isa::MACHINE;
      status_q <= 0;
      medeleg_q <= 0;
      mideleg_q <= 0;
      enabled_q <= 0;
      raised_q <= 0;
      mtvec_q <= 0;
      mcause_q <= 0;
    end else if (trap && delegated) begin
      privilege_q <= isa::SUPERVISOR;
      status_q[SPP] <= privilege_q[0];
      status_q[SPIE] <= status_q[S_ENABLE];
      status_q[S_ENABLE] <= 0;
      sepc_q <= pc_i;
      scause_q <= {take_interrupt_i, 59'b0, code};
      stval_q <= take_interrupt_i ? 0 : trap_value_i;
    end else if (trap) begin
      privilege_q <= isa::MACHINE;
      status_q[MPP+:2] <= privilege_q;
      status_q[MPIE] <= status_q[M_ENABLE];
      status_q[M_ENABLE] <= 0;
      mepc_q <= pc_i;
      mcause_q <= {take_interrupt_i, 59'b0, code};
      mtval_q <= take_interrupt_i ? 0 : trap_value_i;
    end else if (mret_i) begin
      privilege_q <= status_q[MPP+:2];
      status_q[MPP+:2] <= isa::USER;
      status_q[M_ENABLE] <= status_q[MPIE];
      status_q[MPIE] <= 1;
      if (status_q[MPP+:2] != isa::MACHINE) status_q[MPRV] <= 0;
    end else if (sret_i) begin
      privilege_q <= {1'b0, status_q[SPP]};
      status_q[SPP] <= 0;
      status_q[S_ENABLE] <= status_q[SPIE];
      status_q[SPIE] <= 1;
      status_q[MPRV] <= 0;
    end else if (write_i) begin
      case (addr_i)
        SSTATUS: status_q <= status_q & ~SSTATUS_WRITABLE | wdata_i[22:0] & SSTATUS_WRITABLE;
        SIE: enabled_q <= enabled_q & ~mideleg_q | bits & mideleg_q;
        STVEC: stvec_q <= wdata_i & ~64'd2;
        SSCRATCH: sscratch_q <= wdata_i;
        SEPC: sepc_q <= wdata_i & ~64'd1;
        SCAUSE: scause_q <= wdata_i;
        STVAL: stval_q <= wdata_i;
        SIP: raised_q <= raised_q & ~sip_writable | bits & sip_writable;
        MSTATUS: begin
          status_q <= wdata_i[22:0] & MSTATUS_WRITABLE;
          if (wdata_i[MPP+:2] == 2) status_q[MPP+:2] <= isa::USER;  // there is no such mode
        end
        MEDELEG: medeleg_q <= bits & DELEGABLE_EXCEPTIONS;
        MIDELEG: mideleg_q <= bits & S_INTERRUPTS;
        MIE: enabled_q <= bits & ALL_INTERRUPTS;
        MTVEC: mtvec_q <= wdata_i & ~64'd2;
        MSCRATCH: mscratch_q <= wdata_i;
        MEPC: mepc_q <= wdata_i & ~64'd1;
        MCAUSE: mcause_q <= wdata_i;
        MTVAL: mtval_q <= wdata_i;
        MIP: raised_q <= bits & S_INTERRUPTS;
        default: ;
      endcase
    end
  end
endmodule
