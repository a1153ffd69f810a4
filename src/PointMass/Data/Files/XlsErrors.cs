using System.Text;

namespace PointMass.Data;

/// <summary>
/// Finds the failed formulas of a workbook in the old xls format, which the workbook reader gives as empty cells. The file is
/// a compound file (MS-CFB), one of whose streams is a run of records (MS-XLS).
/// </summary>
internal static class XlsErrors
{
    private const int SheetRecord = 0x85, EndRecord = 0x0A, ErrorRecord = 0x205, FormulaRecord = 6, SmallStream = 4096;

    /// <summary>The text of each failed cell, by its worksheet, row and column, all counted from 0.</summary>
    public static Dictionary<(int Sheet, int Row, int Column), string> Find(byte[] file)
    {
        byte[] book = WorkbookStream(file);
        int[] starts = [.. Records(book, 0).Where(record => record.Type == SheetRecord && book[record.At + 5] == 0)
            .Select(record => BitConverter.ToInt32(book, record.At))];
        Dictionary<(int, int, int), string> errors = [];
        foreach (var (sheet, start) in starts.Index())
        {
            foreach (var (type, at) in Records(book, start))
            {
                int? code = type == ErrorRecord && book[at + 7] == 1 ? book[at + 6]
                    : type == FormulaRecord && book.AsSpan(at + 6, 8) is [2, _, var stored, _, _, _, 0xFF, 0xFF] ? stored
                    : null;
                if (code is not null)
                {
                    errors[(sheet, BitConverter.ToUInt16(book, at), BitConverter.ToUInt16(book, at + 2))] = code switch
                    {
                        0x00 => "#NULL!",
                        0x07 => "#DIV/0!",
                        0x17 => "#REF!",
                        0x1D => "#NAME?",
                        0x24 => "#NUM!",
                        0x2A => "#N/A",
                        _ => "#VALUE!",
                    };
                }
            }
        }

        return errors;
    }

    private static IEnumerable<(int Type, int At)> Records(byte[] book, int at)
    {
        for (; at + 4 <= book.Length && BitConverter.ToUInt16(book, at) != EndRecord;
            at += 4 + BitConverter.ToUInt16(book, at + 2))
        {
            yield return (BitConverter.ToUInt16(book, at), at + 4);
        }
    }

    private static byte[] WorkbookStream(byte[] file)
    {
        int size = 1 << BitConverter.ToUInt16(file, 30);
        List<int> tableSectors = [.. Numbers(file[76..512])];
        for (int next = Number(68), left = file.Length / size; next >= 0 && left > 0; left--)
        {
            int[] more = Numbers(Sector(file, size, next + 1));
            tableSectors.AddRange(more[..^1]);
            next = more[^1];
        }

        int[] table = [.. tableSectors.Where(sector => sector >= 0).Take(1 + (file.Length / size))
            .SelectMany(sector => Numbers(Sector(file, size, sector + 1)))];
        byte[] directory = Chain(file, size, 1, table, Number(48));
        int entry = Enumerable.Range(0, directory.Length / 128).Select(index => 128 * index).FirstOrDefault(
            at => Encoding.Unicode.GetString(directory, at, 64).Split('\0')[0].ToUpperInvariant() is "WORKBOOK" or "BOOK", -1);
        if (entry < 0)
        {
            return [];
        }

        int start = BitConverter.ToInt32(directory, entry + 116);
        return BitConverter.ToInt32(directory, entry + 120) >= SmallStream
            ? Chain(file, size, 1, table, start)
            : Chain(Chain(file, size, 1, table, BitConverter.ToInt32(directory, 116)), 64, 0,
                Numbers(Chain(file, size, 1, table, Number(60))), start);

        int Number(int at) => BitConverter.ToInt32(file, at);
    }

    // A damaged table may lead round in a circle, so no more is read than there is.
    private static byte[] Chain(byte[] store, int size, int skipped, int[] table, int sector)
    {
        List<byte> bytes = [];
        for (; sector >= 0 && bytes.Count < store.Length; sector = table[sector])
        {
            byte[] next = Sector(store, size, sector + skipped);
            bytes.AddRange(next.Length > 0 ? next : throw new EndOfStreamException());
        }

        return [.. bytes];
    }

    private static byte[] Sector(byte[] store, int size, int index) =>
        store[(index * size)..Math.Min(store.Length, (index + 1) * size)];

    private static int[] Numbers(byte[] bytes) => [.. bytes.Chunk(4).Select(number => BitConverter.ToInt32(number))];
}
