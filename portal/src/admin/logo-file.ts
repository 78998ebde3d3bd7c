// Four times the size at which the portal and the emails show it.
const HEIGHT = 112;
const MOST_WIDTH = 560;

/** Any image that the browser can draw, as a small PNG, which every mail client shows. */
export async function logoFrom(file: File): Promise<string> {
  const image = new Image();
  image.src = await dataUrlOf(file);
  await image.decode();
  // An SVG may have no size of its own.
  const shape = image.naturalWidth / image.naturalHeight || 1;
  const canvas = document.createElement('canvas');
  canvas.width = Math.ceil(Math.min(HEIGHT * shape, MOST_WIDTH));
  canvas.height = Math.ceil(canvas.width / shape);
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL('image/png');
}

function dataUrlOf(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result as string);
    reader.onerror = () => reject(new Error('The file cannot be read.'));
    reader.readAsDataURL(file);
  });
}
