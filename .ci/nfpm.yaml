# The Debian package. .ci/dist stages its files and sets the variables.
name: weir
arch: ${DEB_ARCH}
version: ${DEB_VERSION}
version_schema: none
section: net
priority: optional
maintainer: The Weir authors
license: MIT
description: |
  Terminal workstation against phishing
  Weir finds lookalike domains, investigates them, keeps the evidence,
  watches the dormant ones and drafts the takedown.
depends:
  - ${DEB_LIBRARIES}
  - ca-certificates
  - chromium | chromium-browser | google-chrome-stable
  - tesseract-ocr
recommends:
  - tesseract-ocr-por
  - tesseract-ocr-spa
  - tesseract-ocr-bul
  - tesseract-ocr-hin
  - tesseract-ocr-jpn
  - fonts-noto-cjk
  - fonts-noto-core
contents:
  - src: ${DEB_TREE}
    dst: /usr
    type: tree
    expand: true
