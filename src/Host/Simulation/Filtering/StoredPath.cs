using System.Buffers.Text;
using SvEir.Host.Inputs.Toml;

namespace SvEir.Host.Simulation.Filtering;

/// <summary>
/// An ancestry as a scenario holds it, in base64url: the key's chain, iteration and stage, the check value, and the slots. The check
/// is a little-endian float, and each whole number takes seven bits a byte, lowest first.
/// </summary>
/// <param name="Check">What the replay came to when it was stored.</param>
internal sealed record StoredPath(Ancestry Ancestry, float Check)
{
    public static StoredPath Read(Entry entry, int legs)
    {
        try
        {
            using var reader = new BinaryReader(new MemoryStream(Base64Url.DecodeFromChars(entry.AsText())));
            var key = new FilterKey(reader.Read7BitEncodedInt(), reader.Read7BitEncodedInt(), reader.Read7BitEncodedInt());
            float check = reader.ReadSingle();
            int[] slots = new int[legs];
            for (int leg = 0; leg < legs; leg++)
            {
                slots[leg] = reader.Read7BitEncodedInt();
            }
            if (reader.BaseStream.Position < reader.BaseStream.Length)
            {
                throw Damaged(entry, legs);
            }
            return new StoredPath(new Ancestry(key, slots), check);
        }
        catch (Exception error) when (error is FormatException or EndOfStreamException)
        {
            throw Damaged(entry, legs);
        }
    }

    public string ToText()
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write7BitEncodedInt(Ancestry.Key.Chain);
        writer.Write7BitEncodedInt(Ancestry.Key.Iteration);
        writer.Write7BitEncodedInt(Ancestry.Key.Stage);
        writer.Write(Check);
        Array.ForEach(Ancestry.Slots, writer.Write7BitEncodedInt);
        return Base64Url.EncodeToString(bytes.ToArray());
    }

    private static InputException Damaged(Entry entry, int legs) =>
        entry.Expected($"a path through {legs:N0} observed days, as sveir calibrate writes it");
}
