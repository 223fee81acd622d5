import {
  BufferGeometry,
  DynamicDrawUsage,
  InterleavedBuffer,
  InterleavedBufferAttribute,
  Mesh,
  OrthographicCamera,
  Points,
  Scene,
  Sphere,
  Vector3,
  WebGLRenderer,
  type ShaderMaterial,
} from "three";
import { dot, subtract, type Vec } from "../model/vectors.js";
import { ANCHOR, COLOUR, LAYOUTS, OTHER_END, PAGE_SIZE, type Batches, type Page } from "./batches.js";
import type { Camera } from "./camera.js";
import { configure, createMaterial, frameUniforms, type Pass } from "./materials.js";
import { pagesIn } from "./picking.js";

/** Pixels by which a point or a line can reach beyond its page. */
const MARGIN = 8;

export interface Layer {
  batches: Batches;
  passes: Pass[];
}

/** Puts batches on the screen with three.js, uploading only the slots that were written. */
export class Stage {
  private readonly renderer: WebGLRenderer;
  private readonly scene = new Scene();
  private readonly eye = new OrthographicCamera();
  private readonly uniforms = frameUniforms();
  private readonly buffers = new Map<Page, { geometry: BufferGeometry; buffer: InterleavedBuffer }>();
  /** By dimension; handed out anew in each frame. */
  private readonly materials: ShaderMaterial[][] = [[], [], []];
  private readonly objects: (Mesh | Points)[][] = [[], [], []];

  constructor(canvas: HTMLCanvasElement) {
    this.renderer = new WebGLRenderer({ canvas, antialias: true, alpha: true });
    this.renderer.sortObjects = false;
  }

  resize(width: number, height: number, pixelRatio: number): void {
    this.renderer.setDrawingBufferSize(width, height, pixelRatio);
    this.uniforms.screen.value.set(width, height);
  }

  /** Draws the layers in order. They share one origin. */
  render(camera: Camera, shrink: number, layers: Layer[]): void {
    this.uniforms.shrink.value = shrink;
    this.uniforms.pixel.value = camera.pixel;
    this.aim(camera, layers);
    this.scene.clear();
    const screen = { left: -MARGIN, top: -MARGIN, right: camera.width + MARGIN, bottom: camera.height + MARGIN };
    const [materialsUsed, objectsUsed] = [
      [0, 0, 0],
      [0, 0, 0],
    ];
    for (const { batches, passes } of layers) {
      for (const pass of passes) {
        const { dim } = pass;
        const material = (this.materials[dim][materialsUsed[dim]++] ??= createMaterial(dim, this.uniforms));
        configure(material, pass, this.renderer.getPixelRatio());
        for (const page of pagesIn(batches, camera, dim, screen)) {
          const object = (this.objects[dim][objectsUsed[dim]++] ??= dim === 0 ? new Points() : new Mesh());
          this.scene.add(Object.assign(object, { geometry: this.upload(page), material, frustumCulled: false }));
        }
      }
    }
    this.renderer.render(this.scene, this.eye);
    this.release(new Set(layers.flatMap(({ batches }) => batches.pages.flat())));
  }

  dispose(): void {
    this.release(new Set());
    for (const material of this.materials.flat()) material.dispose();
    this.renderer.dispose();
    this.renderer.forceContextLoss();
  }

  private aim(camera: Camera, layers: Layer[]): void {
    const { eye } = this;
    const vector = ([x, y, z]: Vec) => new Vector3(x, y, z);
    const position = subtract(camera.target, layers[0].batches.origin);
    let depth = camera.pixel * camera.height;
    const level = dot(position, camera.back);
    for (const page of layers.flatMap(({ batches }) => batches.pages.flat())) {
      const [far, near] = page.extent(camera.back);
      depth = Math.max(depth, near - level, level - far);
    }
    eye.right = (camera.width * camera.pixel) / 2;
    eye.top = (camera.height * camera.pixel) / 2;
    Object.assign(eye, { left: -eye.right, bottom: -eye.top, near: -1.1 * depth, far: 1.1 * depth });
    eye.updateProjectionMatrix();
    eye.position.copy(vector(position));
    eye.setRotationFromMatrix(eye.matrix.makeBasis(vector(camera.right), vector(camera.up), vector(camera.back)));
  }

  private upload(page: Page): BufferGeometry {
    const { stride, corners } = LAYOUTS[page.dim];
    let entry = this.buffers.get(page);
    if (!entry) {
      const buffer = new InterleavedBuffer(page.data, stride).setUsage(DynamicDrawUsage);
      const geometry = new BufferGeometry();
      geometry.setAttribute("position", new InterleavedBufferAttribute(buffer, 3, 0));
      geometry.setAttribute("anchor", new InterleavedBufferAttribute(buffer, 3, ANCHOR));
      geometry.setAttribute("colour", new InterleavedBufferAttribute(buffer, 1, COLOUR));
      if (page.dim === 1) geometry.setAttribute("otherEnd", new InterleavedBufferAttribute(buffer, 3, OTHER_END));
      // Pages are culled here and never sorted, so three.js need not measure the geometry.
      geometry.boundingSphere = new Sphere();
      this.buffers.set(page, (entry = { geometry, buffer }));
    } else if (page.dirtyFrom < page.dirtyTo) {
      entry.buffer.addUpdateRange(page.dirtyFrom * page.slotSize, (page.dirtyTo - page.dirtyFrom) * page.slotSize);
      entry.buffer.needsUpdate = true;
    }
    page.dirtyFrom = PAGE_SIZE;
    page.dirtyTo = 0;
    entry.geometry.setDrawRange(0, page.cells.length * corners.length);
    return entry.geometry;
  }

  private release(kept: Set<Page>): void {
    for (const [page, { geometry }] of this.buffers) {
      if (kept.has(page)) continue;
      geometry.dispose();
      this.buffers.delete(page);
    }
  }
}
