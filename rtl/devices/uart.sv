// The registers of a 16550 that only transmits, is polled, and holds one byte. The divisor and
// line format read back but change nothing: whatever takes the bytes sets the pace.
module uart (
    input  logic        clk_i,
    input  logic        rst_i,
    input  logic        write_i,
    input  logic [ 2:0] register_i,
    input  logic [ 7:0] wdata_i,
    output logic [63:0] registers_o,  // all eight, since reading has no effect
    output logic        tx_valid_o,
    output logic [ 7:0] tx_byte_o,
    input  logic        tx_ready_i
);
  localparam logic [2:0] THR = 0, IER = 1, LCR = 3, MCR = 4, SCR = 7;
  localparam logic [7:0] NO_INTERRUPT = 8'h01, MODEM_READY = 8'hb0;

  logic [7:0] ier_q, lcr_q, mcr_q, scr_q, line_status;
  logic [15:0] divisor_q;
  logic divisor_latch;

  assign divisor_latch = lcr_q[7];
  assign line_status = {1'b0, !tx_valid_o && tx_ready_i, !tx_valid_o, 5'b0};
  assign registers_o = {
    scr_q, MODEM_READY, line_status, mcr_q, lcr_q, NO_INTERRUPT,
    divisor_latch ? divisor_q : {ier_q, 8'b0}
  };

  always_ff @(posedge clk_i) begin
    if (tx_ready_i) tx_valid_o <= 0;
    if (rst_i) begin
      tx_valid_o <= 0;
      ier_q <= 0;
      lcr_q <= 0;
      mcr_q <= 0;
    end else if (write_i) begin
      case (register_i)
        THR:
        if (divisor_latch) divisor_q[7:0] <= wdata_i;
        else begin
          tx_valid_o <= 1;
          tx_byte_o  <= wdata_i;
        end
        IER:
        if (divisor_latch) divisor_q[15:8] <= wdata_i;
        else ier_q <= wdata_i & 8'h0f;
        LCR: lcr_q <= wdata_i;
        MCR: mcr_q <= wdata_i & 8'h1f;
        SCR: scr_q <= wdata_i;
        default: ;
      endcase
    end
  end
endmodule
