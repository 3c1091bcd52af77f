// The core-local interruptor, in SiFive's layout. mtime counts clock cycles.
module clint #(
    parameter int Harts = 4
) (
    input  logic             clk_i,
    input  logic             rst_i,
    input  logic             select_i,
    input  logic [     15:0] offset_i,      // of a doubleword
    input  logic [     63:0] write_mask_i,
    input  logic [     63:0] wdata_i,
    output logic [     63:0] rdata_o,
    output logic [     63:0] time_o,
    output logic [Harts-1:0] software_interrupt_o,
    output logic [Harts-1:0] timer_interrupt_o
);
  localparam logic [15:0] MTIMECMP = 16'h4000, MTIME = 16'hbff8;

  logic [63:0] deadlines[Harts];

  function automatic logic [63:0] written(input logic [63:0] old);
    written = old & ~write_mask_i | wdata_i & write_mask_i;
  endfunction

  always_ff @(posedge clk_i) begin
    if (rst_i) time_o <= 0;
    else if (select_i && offset_i == MTIME && write_mask_i != 0) time_o <= written(time_o);
    else time_o <= time_o + 1;
  end

  for (genvar h = 0; h < Harts; h++) begin : g_hart
    localparam int MsipBit = h % 2 * 32;
    logic [63:0] deadline_q;
    logic msip_q;

    always_ff @(posedge clk_i) begin
      if (rst_i) begin
        deadline_q <= '1;
        msip_q <= 0;
      end else if (select_i) begin
        if (offset_i == MTIMECMP + 8 * h) deadline_q <= written(deadline_q);
        if (offset_i == h / 2 * 8 && write_mask_i[MsipBit]) msip_q <= wdata_i[MsipBit];
      end
    end

    assign deadlines[h] = deadline_q;
    assign software_interrupt_o[h] = msip_q;
    assign timer_interrupt_o[h] = time_o >= deadline_q;
  end

  always_comb begin
    rdata_o = 0;
    if (select_i) begin
      if (offset_i == MTIME) rdata_o = time_o;
      for (int h = 0; h < Harts; h++) begin
        if (offset_i == MTIMECMP + 16'(8 * h)) rdata_o = deadlines[h];
        if (offset_i == 16'(h / 2 * 8)) rdata_o[h%2*32] = software_interrupt_o[h];
      end
    end
  end
endmodule
