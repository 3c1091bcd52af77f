// Sends bytes on a serial line: 8 data bits, no parity, one stop bit.
module serial_tx #(
    parameter int CyclesPerBit = 217
) (
    input  logic       clk_i,
    input  logic       rst_i,
    input  logic       valid_i,
    input  logic [7:0] byte_i,
    output logic       ready_o,
    output logic       line_o
);
  logic [8:0] frame_q;
  logic [3:0] bits_left_q;
  logic [15:0] cycles_left_q;

  assign ready_o = bits_left_q == 0;
  assign line_o  = frame_q[0] || rst_i;

  always_ff @(posedge clk_i) begin
    cycles_left_q <= ready_o || cycles_left_q == 0 ? 16'(CyclesPerBit - 1) : cycles_left_q - 1;
    if (rst_i) begin
      frame_q <= '1;
      bits_left_q <= 0;
    end else if (ready_o && valid_i) begin
      frame_q <= {byte_i, 1'b0};
      bits_left_q <= 10;
    end else if (!ready_o && cycles_left_q == 0) begin
      frame_q <= {1'b1, frame_q[8:1]};
      bits_left_q <= bits_left_q - 1;
    end
  end
endmodule
