// The snooping bus: one transaction at a time, granted round-robin, moving a doubleword a cycle.
//
//   upgrade   SNOOP
//   miss      SNOOP [EVICT] (SUPPLY | WAIT LOAD) FINISH
//   flush     (SCAN [EVICT])... FINISH
//   device    DEVICE FINISH
//
// An IDLE cycle follows each, in which the owner uses its line and the next owner is chosen.
module bus_controller #(
    parameter int Harts = 4,
    parameter int Sets = 16,
    parameter int LineBytes = 64,
    parameter int HartBits = 2
) (
    input logic        clk_i,
    input logic        rst_i,
    input logic [15:0] latency_i,  // cycles spent in WAIT; at least 1

    input  logic          [   Harts-1:0] request_i,
    output logic          [HartBits-1:0] chosen_o,
    input  bus::command_e                command_i,      // the chosen hart's
    input  logic          [        31:0] addr_i,
    input  logic          [   Harts-1:0] holds_i,        // the caches' answers to SNOOP
    input  logic          [   Harts-1:0] dirty_i,
    input  logic                         evict_i,        // the owner's
    input  logic          [        31:0] victim_addr_i,
    output bus::state_t                  state_o,

    output logic                read_o,        // from memory
    output logic [        31:0] read_addr_o,
    output logic                from_cache_o,  // this cycle's data comes from sender_o's cache
    output logic [HartBits-1:0] sender_o,
    output logic                write_o,       // this cycle's data goes to memory
    output logic [        31:0] write_addr_o
);
  localparam logic [4:0] LAST_BEAT = 5'(LineBytes / 8 - 1);
  localparam logic [31:0] LAST_SET = (Sets - 1) * LineBytes, LINE_MASK = ~(LineBytes - 1);

  bus::phase_e phase_q;
  bus::command_e command_q;
  logic [2:0] owner_q, supplier_q;
  logic [4:0] beat_q, fill_beat_q;
  logic [15:0] wait_q;
  logic [31:0] addr_q, victim_addr_q;
  logic filling_q, supplied_q, moving, last_beat, upgrade;

  assign state_o = {
    phase_q, command_q, owner_q, supplier_q, beat_q, filling_q, fill_beat_q, addr_q
  };
  assign moving = phase_q == bus::EVICT || phase_q == bus::SUPPLY || phase_q == bus::LOAD;
  assign last_beat = beat_q == LAST_BEAT;
  assign upgrade = command_q == bus::WRITE && 1'(holds_i >> owner_q);
  assign read_o = phase_q == bus::LOAD;
  assign read_addr_o = (phase_q == bus::EVICT ? victim_addr_q : addr_q & LINE_MASK) |
      {24'b0, beat_q, 3'b0};

  // The first requester after the last owner, or failing that the first of all.
  always_comb begin
    chosen_o = 0;
    if (phase_q == bus::IDLE) begin
      for (int h = Harts - 1; h >= 0; h--) if (request_i[h]) chosen_o = HartBits'(h);
      for (int h = Harts - 1; h > 0; h--)
        if (request_i[h] && 3'(h) > owner_q) chosen_o = HartBits'(h);
    end
  end

  always_ff @(posedge clk_i) begin
    case (phase_q)
      bus::CLEAR: begin
        addr_q <= addr_q + LineBytes;
        if (addr_q == LAST_SET) phase_q <= bus::IDLE;
      end

      bus::IDLE:
      if (request_i != 0) begin
        owner_q <= 3'(chosen_o);
        command_q <= command_i;
        addr_q <= command_i == bus::FLUSH ? 0 : addr_i;
        case (command_i)
          bus::FLUSH: phase_q <= bus::SCAN;
          bus::DEVICE_READ, bus::DEVICE_WRITE: phase_q <= bus::DEVICE;
          default: phase_q <= bus::SNOOP;
        endcase
      end

      bus::SNOOP: begin
        for (int h = 0; h < Harts; h++) if (dirty_i[h]) supplier_q <= 3'(h);
        supplied_q <= dirty_i != 0;
        victim_addr_q <= victim_addr_i;
        wait_q <= latency_i;
        if (upgrade) phase_q <= bus::IDLE;
        else if (evict_i) phase_q <= bus::EVICT;
        else phase_q <= dirty_i != 0 ? bus::SUPPLY : bus::WAIT;
      end

      bus::SCAN: begin
        victim_addr_q <= victim_addr_i;
        if (evict_i) phase_q <= bus::EVICT;
        else if (addr_q == LAST_SET) phase_q <= bus::FINISH;
        else addr_q <= addr_q + LineBytes;
      end

      bus::EVICT:
      if (last_beat) begin
        if (command_q == bus::FLUSH) phase_q <= bus::SCAN;
        else phase_q <= supplied_q ? bus::SUPPLY : bus::WAIT;
      end

      bus::WAIT: begin
        wait_q <= wait_q - 1;
        if (wait_q <= 1) phase_q <= bus::LOAD;
      end

      bus::SUPPLY, bus::LOAD: if (last_beat) phase_q <= bus::FINISH;
      bus::DEVICE: phase_q <= bus::FINISH;
      default: phase_q <= bus::IDLE;
    endcase

    beat_q <= moving && !last_beat ? beat_q + 1 : 0;
    fill_beat_q <= beat_q;
    filling_q <= phase_q == bus::SUPPLY || phase_q == bus::LOAD;
    from_cache_o <= phase_q == bus::SUPPLY || phase_q == bus::EVICT;
    sender_o <= HartBits'(phase_q == bus::EVICT ? owner_q : supplier_q);
    // A fetch leaves the line Modified, so memory may stay out of date.
    write_o <= phase_q == bus::EVICT || phase_q == bus::SUPPLY && command_q != bus::FETCH;
    write_addr_o <= read_addr_o;

    if (rst_i) begin
      phase_q <= bus::CLEAR;
      command_q <= bus::FETCH;
      owner_q <= 0;
      addr_q <= 0;
      filling_q <= 0;
      write_o <= 0;
    end
  end
endmodule
