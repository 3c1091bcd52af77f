// Remembers, for every line of RAM, whether this cache last lost it to another hart's write. That
// makes the count of coherence misses exact; the tags alone forget a line when its way is reused.
//
// Each row carries the epoch in which it was written, so a flush forgets everything in one cycle.
// Calls must be at least two cycles apart, as bus transactions are.
module loss_history #(
    parameter int RamBytes  = 1 << 18,
    parameter int LineBytes = 64
) (
    input  logic        clk_i,
    input  logic        forget_i,
    input  logic        lost_i,
    input  logic        missed_i,
    input  logic [31:0] addr_i,
    output logic        coherence_miss_o  // one cycle after missed_i
);
  localparam int LineBits = $clog2(LineBytes), RowBits = $clog2(RamBytes) - LineBits - 5;

  logic [63:0] rows[1 << RowBits];  // an epoch above 32 lines' bits
  logic [63:0] row_q;
  logic [RowBits-1:0] index_q;
  logic [4:0] line_q;
  logic [31:0] epoch_q, losses;
  logic lost_q, missed_q;

  // RAM powers up as zeros. Reset moves to a new epoch rather than back to an old one.
  initial epoch_q = 0;

  assign losses = row_q[63:32] == epoch_q ? row_q[31:0] : 0;
  assign coherence_miss_o = missed_q && losses[line_q];

  always_ff @(posedge clk_i) begin
    lost_q   <= lost_i;
    missed_q <= missed_i;
    if (lost_i || missed_i) begin
      row_q   <= rows[RowBits'(addr_i>>LineBits+5)];
      index_q <= RowBits'(addr_i >> LineBits + 5);
      line_q  <= addr_i[LineBits+:5];
    end
    if (lost_q || coherence_miss_o)
      rows[index_q] <= {epoch_q, losses & ~(32'd1 << line_q) | 32'(lost_q) << line_q};
    if (forget_i) epoch_q <= epoch_q + 1;
  end
endmodule
