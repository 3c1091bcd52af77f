// The data path of one access: picks a load's bytes out of a doubleword, and merges a store's or
// an AMO's into it.
module dcache_lanes (
    input  logic        enable_i,
    input  logic        is_amo_i,
    input  logic [ 4:0] amo_i,      // funct5
    input  logic [ 2:0] width_i,    // funct3
    input  logic [ 2:0] offset_i,
    input  logic [63:0] operand_i,
    input  logic [63:0] old_i,
    output logic [63:0] loaded_o,
    output logic [63:0] new_o
);
  logic [63:0] lane, mask, operand, stored;

  always_comb begin
    lane = 0;
    mask = 0;
    operand = operand_i;
    stored = operand_i;
    loaded_o = 0;
    new_o = 0;
    if (enable_i) begin
      lane = old_i >> {offset_i, 3'b0};
      case (width_i[1:0])
        0: mask = 64'hff;
        1: mask = 64'hffff;
        2: mask = 64'hffff_ffff;
        3: mask = '1;
      endcase
      loaded_o = lane & mask;
      if (!width_i[2] && (lane & mask & ~(mask >> 1)) != 0) loaded_o = lane | ~mask;

      if (is_amo_i) begin
        // Sign-extending both words keeps their unsigned order too.
        if (!width_i[0]) operand[63:32] = {32{operand_i[31]}};
        case (amo_i)
          isa::AMO_ADD: stored = loaded_o + operand;
          isa::AMO_XOR: stored = loaded_o ^ operand;
          isa::AMO_OR: stored = loaded_o | operand;
          isa::AMO_AND: stored = loaded_o & operand;
          isa::AMO_MIN: if ($signed(loaded_o) < $signed(operand)) stored = loaded_o;
          isa::AMO_MAX: if (!($signed(loaded_o) < $signed(operand))) stored = loaded_o;
          isa::AMO_MINU: if (loaded_o < operand) stored = loaded_o;
          isa::AMO_MAXU: if (!(loaded_o < operand)) stored = loaded_o;
          isa::AMO_SWAP: ;
          default: ;
        endcase
      end
      mask  = mask << {offset_i, 3'b0};
      new_o = old_i & ~mask | stored << {offset_i, 3'b0} & mask;
    end
  end
endmodule
