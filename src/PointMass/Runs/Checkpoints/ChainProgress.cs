using System.Text.Json;
using PointMass.Moves;

namespace PointMass.Runs;

/// <summary>The part of a checkpoint that every later version reads: how far the chain and its file had come.</summary>
/// <param name="Owner">Names the run and the chain, so that another's checkpoint is not taken for its own.</param>
/// <param name="Status">How far the chain had come.</param>
/// <param name="DrawBytes">The length of the chain's file at that time, without the preamble.</param>
/// <param name="TailChecksum">The checksum of the last of those bytes.</param>
internal sealed record ChainProgress(string Owner, ChainStatus Status, long DrawBytes, uint TailChecksum)
{
    public static string OwnerOf(RunSettings settings, int number) =>
        FormattableString.Invariant($"{settings.Seed} {number} {settings.Warmup} {settings.Thin} {settings.Columns.Count} ")
        + SamplerJson.NameOf(settings.Sampler);

    public static ChainProgress Read(BinaryReader reader)
    {
        using var document = JsonDocument.Parse(reader.BaseStream);
        JsonElement root = document.RootElement;
        return new ChainProgress(
            root.Text("owner"), ChainJson.Read(root, root.GetProperty("iterations").GetInt64()),
            root.GetProperty("draw_bytes").GetInt64(), root.GetProperty("tail_checksum").GetUInt32());
    }

    /// <summary>Reads the head of a format 1 checkpoint. The rest of it is in the numbering of that version's sampler.</summary>
    public static ChainProgress ReadFormat1(BinaryReader reader)
    {
        string owner = reader.ReadString();
        var moves = new MoveSummary[reader.ReadInt32()];
        for (int i = 0; i < moves.Length; i++)
        {
            moves[i] =
                new(reader.ReadString(), reader.ReadString(), reader.ReadString(), reader.ReadDouble(), reader.ReadDouble());
        }

        var status = new ChainStatus(reader.ReadInt64(), reader.ReadDouble(), reader.ReadDouble(), moves);
        return new ChainProgress(owner, status, reader.ReadInt64(), reader.ReadUInt32());
    }

    public void Write(BinaryWriter writer)
    {
        using var json = new Utf8JsonWriter(writer.BaseStream);
        json.WriteStartObject();
        json.WriteString("owner", Owner);
        json.WriteNumber("iterations", Status.Iterations);
        json.WriteNumber("draw_bytes", DrawBytes);
        json.WriteNumber("tail_checksum", TailChecksum);
        ChainJson.Write(json, Status);
        json.WriteEndObject();
    }
}
